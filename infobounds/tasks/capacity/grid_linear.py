"""Settling the tuples of a linear grid. Most follow from what earlier ones have shown."""

from __future__ import annotations

import time
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache

from infobounds.achievability.search.candidates import Ceilings
from infobounds.achievability.search.packing import Amount, plain
from infobounds.achievability.search.sums import Point, Sums
from infobounds.converse.ladder import Rung, chain_rungs
from infobounds.converse.method import choose_method
from infobounds.maths.expressions.bulk import Column, Columns
from infobounds.maths.polyhedra.region import Face, Region, dot
from infobounds.maths.rationals import Vector, exact_vector, float_above, float_below, positive_part
from infobounds.network.levels.components import Decomposition
from infobounds.network.levels.finding_middles import decomposed
from infobounds.network.levels.kinds import Counts, Kinds, SmallGains
from infobounds.network.modes import modes_of
from infobounds.support.progress import OutOfTime, time_limit
from infobounds.tasks.capacity.at_tuple import settle
from infobounds.tasks.capacity.finders import checked_finder
from infobounds.tasks.capacity.grid_settling import GridQuestion, Outcome, Settler
from infobounds.tasks.capacity.settling import outer_corners, steering_bounds
from infobounds.tasks.grids.job import GridJob

_MOST_REMEMBERED = 300_000

_Faces = tuple[tuple[Point, Amount], ...]  # the weights and the value of each


class LinearSettler(Settler):
    """Schemes found at one tuple serve the later ones, and can settle one that its own search
    would not. So with `chunks_stand_alone` each chunk starts with none, and its outcomes do not
    depend on what this process did before.
    """

    def __init__(self, question: GridQuestion, held: Rung | None, chunks_stand_alone: bool) -> None:
        super().__init__(question)
        network = question.network
        first = held or chain_rungs(network)[0]
        method = choose_method(network, first.family, first.depth, atoms=first.atoms)
        self._held, self._chunks_stand_alone = held, chunks_stand_alone
        self._job = GridJob(network, method, question.grid)
        self._by_shape = steering_bounds(network, first) if self._job.compiled else None
        self._has_started = False

    def _start_afresh(self) -> None:
        """Not in the constructor, since workers get this object by pickling."""
        network, bounds = self._job.network, self._by_shape
        self._finder, self._kinds = checked_finder(network), Kinds()
        self._small_gains = SmallGains(network, self._kinds)
        self._sums = None
        if bounds is not None:
            self._sums = Sums(self._finder, Ceilings(bounds.weights, bounds.values), self._kinds)
        self._known: dict[Hashable, Outcome] = {}
        self._has_started = True

    def _outcomes(self, columns: Columns, size: int) -> Iterator[Outcome]:
        if self._chunks_stand_alone or not self._has_started:
            self._start_afresh()
        if len(self._known) > _MOST_REMEMBERED:
            self._known.clear()
        compiled = self._job.compiled
        if compiled is None or self._sums is None:
            for row in range(size):
                yield self._from_levels(self._levels(columns, row))
            return
        weights = [_plain(each) for each in compiled.weights]
        values = [_cells(column) for column in compiled.values(columns, size)]
        for row, counts in enumerate(self._small_gains.counts(columns, size)):
            if counts is None:
                levels = self._levels(columns, row)
                if levels.middle or levels.network.half_duplex:
                    yield self._from_levels(levels)
                    continue
                counts = self._kinds.counted(levels.stock.items())
            if counts not in self._known:
                faces = tuple(zip(weights, [column[row] for column in values]))
                self._known[counts] = self._from_counts(counts, faces, columns, row)
            yield self._known[counts]

    def _levels(self, columns: Columns, row: int) -> Decomposition:
        return decomposed(self._job.at(columns, row), "`capacity`")

    def _from_levels(self, levels: Decomposition) -> Outcome:
        seconds = self.question.tuple_seconds
        # The gains of atoms, and the number of loops, may differ where the components do not.
        if levels.middle or (self._held and self._held.atoms):
            return self._settled(levels, seconds)
        # Equal components make equal networks.
        modes = modes_of(levels.network)
        key = tuple(frozenset(levels.in_mode(mode).stock.items()) for mode in modes)
        if key not in self._known:
            self._known[key] = self._settled(levels, seconds)
        return self._known[key]

    def _from_counts(self, counts: Counts, faces: _Faces, columns: Columns, row: int) -> Outcome:
        """Most tuples need no more than the compiled chains, and sums of what is known."""
        question, sums = self.question, self._sums
        assert sums is not None
        deadline = time.monotonic() + question.tuple_seconds
        totals = sums.totals(counts)
        corners = _corners(question.network.rates, faces)
        if corners != _corners(question.network.rates, self._least_by_weights(totals)):
            raise ArithmeticError("ranks by minors and by components give different regions")
        with suppress(OutOfTime), time_limit(question.tuple_seconds):
            if all(sums.reaches(counts, totals, corner) for corner in corners):
                self._settle_images(counts, corners, is_tightened=False)
                return _settled_with(corners, question.measured, is_tightened=False)
        return self._settled(self._levels(columns, row), deadline - time.monotonic(), counts)

    def _least_by_weights(self, totals: Sequence[Amount]) -> _Faces:
        assert self._by_shape is not None
        least: dict[Point, Amount] = {}
        for weights, total in zip(self._by_shape.weights, totals):
            if weights not in least or total < least[weights]:
                least[weights] = total
        return tuple(least.items())

    def _settled(
        self, levels: Decomposition, seconds: float, counts: Counts | None = None
    ) -> Outcome:
        try:
            result = settle(levels, self._held, self.question.directions, seconds, self._finder)
        except OutOfTime:
            return Outcome(is_settled=False, timed_out=True)
        self._finder.library.forget_unused()
        if result and counts and result.region <= result.inner_region:
            self._settle_images(counts, outer_corners(result.region), result.is_tightened)
        return self._outcome_of(result)

    def _settle_images(self, counts: Counts, corners: Sequence[Point], is_tightened: bool) -> None:
        """With its nodes renamed a network keeps its capacity region, but for the rates' order."""
        assert self._sums is not None
        for symmetry, image in self._sums.images(counts):
            moved = tuple(map(symmetry.point, corners))
            outcome = _settled_with(moved, self.question.measured, is_tightened)
            self._known.setdefault(image, outcome)


def _plain(numbers: Sequence[Fraction]) -> Point:
    return tuple(map(plain, numbers))


def _cells(column: Column) -> Sequence[Amount]:
    numerators: list[int] = column.numerators.tolist()
    if column.denominator == 1:
        return numerators
    return _plain([Fraction(each, column.denominator) for each in numerators])


@lru_cache(maxsize=2**14)
def _corners(rates: tuple[str, ...], faces: _Faces) -> tuple[Point, ...]:
    exact = (Face(exact_vector(weights), Fraction(value)) for weights, value in faces)
    return tuple(map(_plain, outer_corners(Region(rates, tuple(exact)))))


@lru_cache(maxsize=2**14)
def _settled_with(
    corners: tuple[Point, ...], measured: tuple[Vector, ...], is_tightened: bool
) -> Outcome:
    extents = [_extent(corners, weights) for weights in measured]
    upper, lower = tuple(map(float_above, extents)), tuple(map(float_below, extents))
    return Outcome(is_settled=True, is_tightened=is_tightened, upper=upper, lower=lower)


def _extent(corners: Sequence[Point], weights: Vector) -> Fraction:
    positive = positive_part(weights)
    return max((dot(positive, corner) for corner in corners), default=Fraction(0))
