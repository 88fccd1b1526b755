"""The closed sets of atoms, and the inequalities between their entropies."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from typing import Literal, NamedTuple

from infobounds.converse.genie.atoms import Atoms, Role
from infobounds.support.progress import pulse

MAX_CLOSED_SETS = 12_000


class Step(NamedTuple):
    """One inequality, for sets of atoms S = given, A = first and B = second.

    submodularity   h(S,A,B) + h(S) <= h(S,A) + h(S,B)
    monotonicity    h(S) <= h(S,A)
    independence    h(A) + h(B) <= h(A,B), for disjoint sets of messages
    levels          h(S,A) <= h(S) + cost, for signals A
    nodes           the same, where A is all that some nodes hear and S has their messages
    """

    rule: Literal["submodularity", "monotonicity", "independence", "levels", "nodes"]
    given: int
    first: int
    second: int = 0
    cost: Fraction | int = 0
    nodes: tuple[str, ...] = ()

    def sides(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The sets on the smaller side, and those on the larger."""
        s, a, b = self.given, self.first, self.second
        if self.rule == "submodularity":
            return (s | a | b, s), (s | a, s | b)
        if self.rule == "independence":
            return (a, b), (a | b,)
        return ((s,), (s | a,)) if self.rule == "monotonicity" else ((s | a,), (s,))


class Lattice:
    """One variable for each closed set, but for the least, whose entropy is 0."""

    def __init__(self, atoms: Atoms, most_sets: int = MAX_CLOSED_SETS) -> None:
        self.atoms = atoms
        self.sets = [atoms.closure(0)]
        self.index = {self.sets[0]: -1}
        self._above: list[dict[int, int]] = []  # the sets that one more atom reaches, with the atom
        for closed in self.sets:
            pulse()
            above: dict[int, int] = {}
            for atom in (1 << i for i in range(len(atoms.names)) if not closed >> i & 1):
                above.setdefault(larger := atoms.closure(closed | atom), atom)
                if larger not in self.index:
                    self.index[larger] = len(self.sets) - 1
                    self.sets.append(larger)
            self._above.append(above)
            if len(self.sets) > most_sets:
                raise atoms.network.place.limit(
                    f"the {len(atoms.names)} atoms have more than the limit of {most_sets:,} "
                    "closed sets. Use fewer atoms, or --family cooperation"
                )

    def form(self, step: Step) -> dict[int, int]:
        """The step's smaller side less its larger one, by variable."""
        total: dict[int, int] = {}
        for sign, side in zip((1, -1), step.sides()):
            for atoms in side:
                variable = self.index[self.atoms.closure(atoms)]
                total[variable] = total.get(variable, 0) + sign
        return {variable: c for variable, c in total.items() if c and variable >= 0}

    def distinct(self, steps: Iterable[Step]) -> tuple[list[Step], list[dict[int, int]]]:
        """The first cheapest step of each form, and the forms."""
        best: dict[frozenset[tuple[int, int]], tuple[Step, dict[int, int]]] = {}
        for step in steps:
            form = self.form(step)
            key = frozenset(form.items())
            if form and (key not in best or step.cost < best[key][0].cost):
                best[key] = step, form
        return [step for step, _ in best.values()], [form for _, form in best.values()]

    def steps(self) -> Iterator[Step]:
        """Enough steps to imply all others. Sets that cover a set suffice for Shannon's."""
        atoms = self.atoms
        messages = [1 << i for i in range(atoms.messages.bit_length())]
        for count, message in enumerate(messages):
            earlier = range(1, message) if count <= 8 else [message - 1]
            yield from (Step("independence", 0, others, message) for others in earlier)
        for closed, above in zip(self.sets, self._above):
            pulse()
            covers = [a for s, a in above.items() if not any(o != s and not o & ~s for o in above)]
            yield from (Step("monotonicity", closed, atom) for atom in covers)
            yield from (Step("submodularity", closed, a, b) for a, b in combinations(covers, 2))
            for index in range(len(atoms.names)):
                if (atom := 1 << index) & atoms.signals & ~closed:
                    yield self.levels(closed, atom)
            able = [role for role in atoms.roles if role.hears & ~closed and not role.own & ~closed]
            for size in range(1, len(able) + 1):
                yield from (self._nodes(closed, group) for group in combinations(able, size))

    def levels(self, closed: int, signals: int) -> Step:
        size = self.atoms.size
        return Step("levels", closed, signals, cost=size(closed | signals) - size(closed))

    def _nodes(self, closed: int, group: Sequence[Role]) -> Step:
        known, heard = closed, 0
        for role in group:
            known, heard = known | role.sends, heard | role.hears
        cost = self.atoms.size(known | heard) - self.atoms.size(known)
        return Step("nodes", closed, heard, cost=cost, nodes=tuple(role.name for role in group))

    def long_steps(self, sets: Sequence[int]) -> Iterator[Step]:
        """Steps between any two of these closed sets, each worth several short ones."""
        atoms = self.atoms
        for one, other in combinations(sorted(sets), 2):
            shared = one & other
            if shared != one:
                yield Step("submodularity", shared, one & ~shared, other & ~shared)
                continue
            yield Step("monotonicity", one, other & ~one)
            if atoms.closure(one | other & atoms.signals) == other:
                yield self.levels(one, other & ~one & atoms.signals)
