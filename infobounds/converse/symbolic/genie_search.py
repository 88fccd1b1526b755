"""Collecting genie bounds for all gains, each to reach a goal at one tuple."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from infobounds.converse.genie.region import GenieRegion
from infobounds.converse.interference import total_interference
from infobounds.converse.symbolic.chain_faces import Mixed
from infobounds.converse.symbolic.genie_bounds import Found, Prover
from infobounds.converse.symbolic.model import Constraint, Counterexample, SymbolicModel
from infobounds.converse.symbolic.prefixes import difference_prefixes, distinct_at
from infobounds.converse.symbolic.samples import random_tuples
from infobounds.converse.symbolic.space import Formula
from infobounds.maths.expressions.exact import evaluate
from infobounds.maths.expressions.printing import expression_text
from infobounds.maths.polyhedra.region import Face, Region
from infobounds.maths.rationals import Values, Vector, describe_values, positive_part
from infobounds.support.errors import LimitError
from infobounds.support.progress import announce

_SAMPLES, _LARGEST_SAMPLE = 24, 12
_MOST_SETS_WITH_PREFIXES = 4000
_PREFIX_COUNTS = (4, 8, 16, 32)  # to try, one after another


class GenieSearch:
    """Total interference, and then prefixes, become atoms where the others fail."""

    def __init__(self, model: SymbolicModel, atoms: Sequence[str]) -> None:
        announce("genie bounds: finding what determines what, for all gains")
        self.model, self._space = model, model.space
        self.atoms = (atoms,) if isinstance(atoms, str) else tuple(atoms)
        self._prefixes = difference_prefixes(model.network.linear_channel("--family genie"))
        self._samples = random_tuples(model.space, _SAMPLES, _LARGEST_SAMPLE)
        self._sums = total_interference(model.network)
        self._provers = [Prover(model, self.atoms, self._samples)]
        self._too_large: list[set[str]] = []  # choices of further atoms
        self.found: list[Found] = []

    def closed_sets(self) -> int:
        """Of the first program. Raises LimitError if there are too many."""
        return len(self._provers[0].lattice.sets)

    def region_at(self, values: Values) -> Region:
        """Of the bounds found so far, with the tightest in each direction."""
        tightest: dict[Vector, Fraction] = {}
        for each in self.found:
            value = each.value_at(values)
            tightest[each.weights] = min(value, tightest.get(each.weights, value))
        return Region(self.model.network.rates, tuple(map(Face, tightest, tightest.values())))

    def add_chains(self, mixed: Mixed) -> None:
        self.found.append(self._provers[0].from_chains(mixed))

    def add_bound(self, values: Values, weights: Vector, goal: Fraction) -> bool:
        """Whether a bound for all gains was found that is at most the goal at these values."""
        return isinstance(self._bound(values, weights, goal), Found)

    def imply(self, face: Constraint) -> list[Found] | Counterexample:
        """Bounds of which one is always at most the face, or the smallest gains where none is."""
        weights = positive_part(face.weights)
        bounds = [each for each in self.found if each.weights == weights]

        def all_exceed(chosen: Sequence[Found]) -> list[Formula]:
            number = self._space.number
            return [number(each.constraint.value) > number(face.value) for each in chosen]

        def close_at(values: Values) -> Counterexample | None:
            outcome = self._bound(values, weights, evaluate(face.value, values))
            if isinstance(outcome, Counterexample):
                return outcome
            bounds.append(outcome)
            return None

        # Samples go first: z3's tuples are full of ties, which hide the general proof.
        failure = None
        for sample in self._samples:
            claimed = evaluate(face.value, sample)
            if failure is None and all(each.value_at(sample) > claimed for each in bounds):
                failure = close_at(sample)
        while failure is None and (values := self._space.find(*all_exceed(bounds))) is not None:
            failure = close_at(values)
        # The face fails somewhere. Go on from the smallest gains, until it fails there.
        while failure and (values := self._space.smallest(*all_exceed(bounds))) is not None:
            if smallest := close_at(values):
                return smallest
        for each in sorted(bounds, key=lambda bound: -len(bound.mix)):
            others = [other for other in bounds if other is not each]
            if self._space.find(*all_exceed(others)) is None:
                bounds = others
        return bounds

    def _at_tuple(self, values: Values, further: Sequence[str]) -> GenieRegion | None:
        """The program at one tuple, where prefixes are nested and so cost little."""
        network = self.model.network.with_parameters(**values)
        atoms = [*self.atoms, *further]
        with suppress(LimitError):
            return GenieRegion(network, atoms, _MOST_SETS_WITH_PREFIXES)
        return None

    def _bound(self, values: Values, weights: Vector, goal: Fraction) -> Found | Counterexample:
        """A bound for all gains that is at most the goal here, or a point of the region beyond."""
        announce(f"genie bounds: {len(self.found)} found; solving at {describe_values(values)}")
        attempts = (prover.bound(values, weights, goal) for prover in self._provers)
        found = next(filter(None, attempts), None)
        if found is None:
            prover = self._with_more_atoms(values, weights, goal) or self._provers[0]
            found = prover.bound(values, weights, goal)
        if found is None:  # so far only floating point says so
            extent = prover.region_at(values).extent(weights)
            if extent.value > goal:
                return self._counterexample(values, weights, extent.value, extent.point)
            found = prover.as_found(extent.proof(), values, weights)
        self.found.append(found)
        return found

    def _counterexample(
        self, values: Values, weights: Vector, value: Fraction, point: Vector
    ) -> Counterexample:
        region = self._at_tuple(values, [])
        if region and region.support(weights).upper < value:
            raise ArithmeticError(f"the program at {values} does not confirm the region")
        point = tuple(rate if weight else Fraction(0) for rate, weight in zip(point, weights))
        return Counterexample(self.model.network.with_parameters(**values).parameters, point)

    def _with_more_atoms(self, values: Values, weights: Vector, goal: Fraction) -> Prover | None:
        """A prover with as few prefixes as reach the goal here. For all gains each is costly."""

        def suffice(further: Sequence[str]) -> bool:
            region = self._at_tuple(values, further)
            return region is not None and region.support(weights).upper <= goal

        announce(f"genie bounds: trying more atoms at {describe_values(values)}")
        chosen = next(filter(suffice, self._choices(values)), [])
        if chosen != self._sums:
            for atom in chosen[::-1]:
                fewer = [other for other in chosen if other != atom]
                if suffice(fewer):
                    chosen = fewer
        if not chosen or any(earlier <= set(chosen) for earlier in self._too_large):
            return None
        prover = Prover(self.model, [*self.atoms, *chosen], self._samples)
        if not prover.fits():
            self._too_large.append(set(chosen))
            return None
        self._provers.append(prover)
        return prover

    def _choices(self, values: Values) -> Iterator[list[str]]:
        """Further atoms, in the ladder's order. Prefixes that have helped before come first."""
        in_use = {text for prover in self._provers for text in prover.extra}
        ordered = sorted(self._prefixes, key=lambda each: expression_text(each) not in in_use)
        prefixes = distinct_at(ordered, values)
        counts = sorted({min(count, len(prefixes)) for count in _PREFIX_COUNTS} - {0})
        if self._sums:
            yield from (self._sums + prefixes[:count] for count in (0, *counts))
        yield from (prefixes[:count] for count in counts)
