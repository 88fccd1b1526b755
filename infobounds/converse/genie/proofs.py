"""A genie bound's proof as a chain of inequalities that a person can follow."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from infobounds.converse.genie.atoms import CAUSALITY, CHANNEL, Atoms
from infobounds.converse.genie.lattice import Step
from infobounds.converse.terms import members
from infobounds.maths.rationals import Vector, linear_text, weighted_sum
from infobounds.support.display import Displayed


class Line(NamedTuple):
    """relation, then a sum of block entropies per channel use plus a constant."""

    relation: str
    entropies: tuple[tuple[Fraction, tuple[str, ...]], ...]
    constant: Fraction
    reason: str


class GenieProof(Displayed):
    """Worked out when it is first printed, since a sweep never looks at it."""

    def __init__(
        self, atoms: Atoms, weights: Vector, steps: Callable[[], list[tuple[Fraction, Step]]]
    ) -> None:
        self._atoms, self._steps = atoms, steps
        self.weights, self.rates = weights, atoms.network.rates

    @cached_property
    def lines(self) -> tuple[Line, ...]:
        return tuple(_Writer(self._atoms, self.weights).write(self._steps()))

    def __str__(self) -> str:
        texts = [weighted_sum(self.weights, self.rates)]
        for line in self.lines:
            terms = ((weight, f"h({', '.join(names)})") for weight, names in line.entropies)
            texts.append(f"{line.relation:>4} {linear_text(terms, line.constant)}  [{line.reason}]")
        return "\n".join(texts)

    def latex(self) -> str:
        return self._repr_latex_() or ""


class _Writer:
    """Keeps the running right-hand side by closed set, and the atoms that each is shown as."""

    def __init__(self, atoms: Atoms, weights: Vector) -> None:
        self._atoms, self._weights = atoms, weights
        rates = atoms.network.rates
        plain = [
            f"W{r[1:]}" if r.startswith("R") and f"W{r[1:]}" not in atoms.names else f"W[{r}]"
            for r in rates
        ]
        self._names = (*plain, *atoms.names[len(rates) :])
        self._terms: dict[int, Fraction] = {}
        self._shown: dict[int, int] = {}
        self._constant, self._lines = Fraction(0), list[Line]()

    def write(self, steps: list[tuple[Fraction, Step]]) -> list[Line]:
        messages = [(w, 1 << index) for index, w in enumerate(self._weights) if w > 0]
        entropies = tuple((weight, members(atom, self._names)) for weight, atom in messages)
        self._lines.append(Line("=", entropies, Fraction(0), "each message is uniform"))
        for weight, atom in messages:
            self._add(weight, atom)
        self._explain_equalities([(atom, self._label(atom)) for _, atom in messages])
        steps = list(steps)
        while steps:
            weight, step = chosen = min(steps, key=lambda each: self._debt(*each))
            steps.remove(chosen)
            self._apply(weight, min(self._spellings(step), key=lambda s: len(self._changes(s))))
        return self._lines

    def _label(self, atoms: int) -> int:
        return self._shown.get(self._atoms.closure(atoms), 0)

    def _add(self, weight: Fraction, atoms: int) -> None:
        closed = self._atoms.closure(atoms)
        total = self._terms.get(closed, Fraction(0)) + weight
        if total and closed != self._atoms.closure(0):
            self._terms[closed] = total
            self._shown.setdefault(closed, atoms)
        else:
            self._terms.pop(closed, None)
            self._shown.pop(closed, None)

    def _debt(self, weight: Fraction, step: Step) -> tuple[int, int]:
        """How many entropies the step uses up that are not there yet; then what it adds."""
        small, large = ([self._atoms.closure(atoms) for atoms in side] for side in step.sides())
        missing = sum(self._terms.get(s, 0) < weight for s in small if s != self._atoms.closure(0))
        return missing, sum(self._terms.get(s, 0) >= 0 for s in large)

    def _spellings(self, step: Step) -> Iterable[Step]:
        """The same step with few atoms in its sets, in each way that suits what is shown."""
        if step.rule == "independence":
            return [step]
        closure = self._atoms.closure
        shown = [self._label(atoms) for side in step.sides() for atoms in side]
        options = [self._atoms.generators(step.given), *(label & step.given for label in shown)]

        def choices(given: int, added: int) -> list[int]:
            if step.rule in ("levels", "nodes") or not added:  # a count is for these very signals
                return [added]
            labels = (label & ~step.given for label in shown)
            return [
                *(x for x in labels if closure(given | x) == closure(given | added)),
                self._atoms.fewest(added, given),
            ]

        return [
            step._replace(given=given, first=first, second=second)
            for given in options
            if closure(given) == step.given
            for first in choices(given, step.first)
            for second in choices(given, step.second)
        ]

    def _changes(self, step: Step) -> list[tuple[int, int]]:
        sets = (atoms for side in step.sides() for atoms in side)
        return [(old, new) for new in sets if (old := self._label(new)) and old != new]

    def _apply(self, weight: Fraction, step: Step) -> None:
        changes = self._changes(step)
        self._shown.update((self._atoms.closure(new), new) for _, new in changes)
        self._explain_equalities(changes)
        for sign, side in zip((-1, 1), step.sides()):
            for atoms in side:
                self._add(sign * weight, atoms)
        self._constant += weight * step.cost
        self._emit("<=", self._reason(step) + (f", times {weight}" if weight != 1 else ""))

    def _emit(self, relation: str, reason: str) -> None:
        terms = sorted(self._terms.items(), key=lambda term: term[1] < 0)
        entropies = tuple((w, members(self._shown[closed], self._names)) for closed, w in terms)
        self._lines.append(Line(relation, entropies, self._constant, reason))

    def _explain_equalities(self, pairs: list[tuple[int, int]]) -> None:
        pairs = [pair for pair in pairs if pair[0] != pair[1]]
        if not pairs:
            return
        needed = list(self._atoms.rules)
        for rule in self._atoms.rules:
            fewer = [each for each in needed if each != rule]
            if all(
                self._atoms.closure_under(a, fewer) == self._atoms.closure_under(b, fewer)
                for a, b in pairs
            ):
                needed = fewer
        words = {"decoding": "Fano at {}", "encoding": "{}'s encoder"}
        fixed = {CHANNEL: "the channel is deterministic", CAUSALITY: "induction over channel uses"}
        self._emit(
            "=", "; ".join(fixed.get(rule) or words[rule[0]].format(rule[1]) for rule in needed)
        )

    def _reason(self, step: Step) -> str:
        given, first, second = (", ".join(members(atoms, self._names)) for atoms in step[1:4])
        nodes = ", ".join(step.nodes)
        bar = f" | {given}" if given else ""
        left = f"{step.cost} level{'' if step.cost == 1 else 's'}" + (
            f" beyond {given}" if given else ""
        )
        return {
            "submodularity": f"submodularity: I({first}; {second}{bar}) >= 0",
            "monotonicity": f"monotonicity: h({first}{bar}) >= 0",
            "independence": "independence of the messages",
            "levels": f"count of levels: {first} has {left}",
            "nodes": f"count of levels: given what {nodes} sent, {first} has {left}",
        }[step.rule]
