"""`capacity` on a discrete network: brackets from above, and coding theorems from below."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from infobounds.achievability.coding_theorems.flows import routed
from infobounds.achievability.coding_theorems.table import CodingTheorems
from infobounds.achievability.theorems import CodingTheorem
from infobounds.checking.noisy.both_halves import shortfall
from infobounds.converse.discrete.boundary import CELL_RESOLUTION, outlining_directions
from infobounds.converse.ladder import Rung
from infobounds.converse.method import Method, choose_method, read_tolerance
from infobounds.converse.senders import independent_senders, stronger_options
from infobounds.converse.solution import Solution, Support, mix_reason
from infobounds.maths.polyhedra.pruning import outermost
from infobounds.maths.polyhedra.region import Face, Region, dot, region_reached
from infobounds.maths.rationals import (
    Vector,
    exact_vector,
    float_above,
    positive_part,
    weighted_sum,
)
from infobounds.network.model import Network
from infobounds.support.defaults import DEFAULT_TOLERANCE
from infobounds.support.errors import LimitError
from infobounds.support.grace import GRACE_SECONDS
from infobounds.support.progress import OutOfTime, announce, time_limit
from infobounds.tasks.bound import read_directions
from infobounds.tasks.capacity.noisy_checking import ConverseEntries, converse_is_checked
from infobounds.tasks.capacity.result import Capacity

_TOLERANCE_OF_A_REGION = 1e-4
_MOST_DIRECTIONS = {1: 1, 2: 2000}
_MOST_DIRECTIONS_IN_SPACE = 60
_DIRECTIONS_AFTER_A_GAP = 8
_OUTLINING = 24
_PARTING_KEPT = Fraction(19, 20)  # of a corner's distance, when its direction is simplified
_GAIN_WORTH_A_POINT = 1 / 100  # of the tolerance
_GAIN_WORTH_A_CONVERSE = 1 / 8

Point = tuple[Fraction | float, ...]


class Converses(NamedTuple):
    """The methods to try in turn, and the tolerance within which the halves count as meeting."""

    methods: list[Method]
    tolerance: float


def choose_converses(
    network: Network,
    family: str | None,
    depth: int | None,
    atoms: Sequence[str],
    tolerance: float | None,
) -> Converses:
    default = DEFAULT_TOLERANCE if len(network.rates) == 1 else _TOLERANCE_OF_A_REGION
    tolerance = default if tolerance is None else read_tolerance(tolerance)
    choose = partial(choose_method, network, tolerance=tolerance / 4)
    methods = [choose(family or "cooperation", depth, atoms=atoms)]
    if family is None and depth is None:
        options = stronger_options(network)
        inputs = "independent" if options.independent else "optimized"
        if options.independent:
            methods.append(choose(inputs=inputs))
        if options.auxiliary:
            methods.append(choose("auxiliary", inputs=inputs))
    return Converses(methods, tolerance)


class _Extent(NamedTuple):
    """The least upper end in a direction, and the number of the method that gave it."""

    support: Support
    method: int


class _Halves:
    """Both halves, as far as the directions asked so far have shown them."""

    def __init__(self, network: Network, converses: Converses, seconds: float) -> None:
        self._deadline = time.monotonic() + seconds
        self._network = network
        self.methods, self._tolerance = converses
        first = self.methods[0]
        with time_limit(max(seconds, GRACE_SECONDS)):  # so that a small network always has a result
            self._bounds = first.bounds(network)
        with time_limit(self.seconds_left):
            solution = first.solve(network, self._bounds)
        self.solutions: dict[int, Solution | None] = {0: solution}
        self._search = CodingTheorems(network, self._tolerance / 4)
        self.supports: dict[Vector, _Extent] = {}
        self.theorems: dict[Vector, CodingTheorem] = {}
        self._farthest: dict[Vector, tuple[Vector, int]] = {}  # and among how many points

    @property
    def seconds_left(self) -> float:
        return self._deadline - time.monotonic()

    @property
    def has_time(self) -> bool:
        return self.seconds_left > 0

    @property
    def points(self) -> list[Vector]:
        return [(Fraction(0),) * len(self._network.rates), *self.theorems]

    def farthest(self, weights: Vector) -> Vector:
        """Points are only ever added, so each is weighed once in a direction."""
        points = self.points
        best, seen = self._farthest.get(weights, (points[0], 1))
        best = max([best, *points[seen:]], key=partial(dot, weights))
        self._farthest[weights] = best, len(points)
        return best

    def gap(self, weights: Vector) -> Fraction:
        return Fraction(self.supports[weights].support.upper) - dot(weights, self.farthest(weights))

    def ask(self, weights: Vector) -> None:
        """Bring the halves together in one direction, by no more than it takes."""
        if weights not in self.supports:
            with time_limit(self.seconds_left):
                self._ask(weights)

    def _ask(self, weights: Vector) -> None:
        announce(f"Both halves for {weighted_sum(weights, self._network.rates)}")
        solutions = self._solutions()
        index, solution = next(solutions)
        self.supports[weights] = _Extent(solution.support(weights), index)
        with suppress(OutOfTime):
            self._achieve(weights)
            self._tighten(weights, solutions)
            if not self._is_done(weights) and not self._network.is_wired:
                self._keep(weights, self._search.finds_harder(weights))

    def _is_done(self, weights: Vector) -> bool:
        return self.gap(weights) <= self._tolerance / 2 or not self.has_time

    def _achieve(self, weights: Vector) -> None:
        support, _ = self.supports[weights]
        flows = routed(self._network, support.point) if self._network.is_wired else []
        self._keep(weights, flows or self._search.finds(weights, support.distribution))

    def _keep(self, weights: Vector, finds: Iterable[CodingTheorem]) -> None:
        """Those that gain, until the halves meet. The later searches then never run."""
        for theorem in finds:
            point = exact_vector(theorem.rates)
            gain = dot(weights, point) - dot(weights, self.farthest(weights))
            if gain > self._tolerance * _GAIN_WORTH_A_POINT:
                self.theorems[point] = theorem
            if self._is_done(weights):
                return

    def _tighten(self, weights: Vector, stronger: Iterator[tuple[int, Solution]]) -> None:
        while not self._is_done(weights):
            numbered = next(stronger, None)  # which solves it, so only while there is a gap
            if numbered is None:
                return
            index, solution = numbered
            support = solution.support(weights)
            known, _ = self.supports[weights]
            if support.upper < known.upper - self._tolerance * _GAIN_WORTH_A_CONVERSE:
                self.supports[weights] = _Extent(support, index)

    def _solutions(self) -> Iterator[tuple[int, Solution]]:
        for index, method in enumerate(self.methods):
            if index not in self.solutions:
                self.solutions[index] = None
                with suppress(LimitError, OutOfTime):
                    self.solutions[index] = method.solve(
                        self._network, method.bounds(self._network)
                    )
            if solution := self.solutions[index]:
                yield index, solution

    def evidence(self, method: int, directions: Sequence[Vector]) -> dict[str, Any]:
        solution = self.solutions[method]
        assert solution is not None
        return solution.evidence(directions)

    def region(self) -> Region:
        supports = (support for support, _ in self.supports.values())
        faces = (Face(s.weights, s.upper, mix_reason(s), s.active) for s in supports)
        return Region(self._network.rates, tuple(faces))

    def settle_extents(self, directions: Sequence[Vector]) -> list[Point]:
        """Gives the outer point in each direction in which the halves stay apart."""
        wanted = [weights for weights in map(positive_part, directions) if any(weights)]
        for weights in wanted:
            self.ask(weights)
        apart = (weights for weights in wanted if self.gap(weights) > self._tolerance)
        return [self.supports[weights].support.point for weights in apart]

    def settle_region(self) -> list[Point]:
        """Gives the outer corners that stay out of reach."""
        for weights in read_directions(None, self._network.rates):
            self.ask(weights)
        return [tuple(map(float_above, corner)) for corner in self._close_corners()]

    def _close_corners(self) -> list[Vector]:
        """Cut off or reach each outer corner, while that may succeed. Gives the others."""
        most = _MOST_DIRECTIONS.get(len(self._network.rates), _MOST_DIRECTIONS_IN_SPACE)
        reached: set[Vector] = set()
        while True:
            known, still_open = len(self.supports), []
            for corner in outermost(self.region().vertices()):
                if corner in reached:
                    continue
                distance, normal = shortfall(corner, self.points)
                if distance <= self._tolerance:
                    reached.add(corner)
                    continue
                still_open.append(corner)
                if len(self.supports) < most and self.has_time:
                    weights = self._simplified(normal, corner, distance)
                    self.ask(weights)
                    if self.gap(weights) > self._tolerance:
                        most = min(most, len(self.supports) + _DIRECTIONS_AFTER_A_GAP)
            if len(self.supports) == known and still_open:
                self._outline()
                most = 0
            if len(self.supports) == known:
                return still_open

    def _outline(self) -> None:
        """Where the halves stay apart, the inner one says little of the outer one's shape."""

        def support(weights: Vector) -> Support:
            self.ask(weights)
            return self.supports[weights].support

        count, resolution = len(self._network.rates), max(2 * self._tolerance, CELL_RESOLUTION)
        for weights in outlining_directions(support, count, self._bounds, resolution, _OUTLINING):
            if self.has_time:
                self.ask(weights)

    def _simplified(self, normal: Vector, corner: Vector, distance: Fraction) -> Vector:
        """Short fractions, the largest of them 1, that part the corner from the hull as well."""
        for bits in range(64):
            weights = tuple((each / max(normal)).limit_denominator(2**bits) for each in normal)
            beyond = dot(weights, corner) - dot(weights, self.farthest(weights))
            if beyond >= sum(weights) * distance * _PARTING_KEPT:
                break
        return weights


def noisy_capacity(
    network: Network, converses: Converses, directions: Sequence[Vector], seconds: float
) -> Capacity:
    tolerance = converses.tolerance
    halves = _Halves(network, converses, seconds)
    missed = halves.settle_extents(directions) if directions else halves.settle_region()
    timed_out = bool(missed) and not halves.has_time
    region = halves.region().irredundant()
    asked: dict[int, list[Vector]] = {}  # each method's faces
    for face in region.faces:
        asked.setdefault(halves.supports[face.weights].method, []).append(face.weights)
    methods = [halves.methods[index] for index in sorted(asked)]
    is_independent = any(method.is_independent for method in methods)
    entries = ConverseEntries(lambda: [halves.evidence(i, asked[i]) for i in sorted(asked)])
    has_cells = any(method.engine == "cells" for method in methods)
    is_checked = False
    if halves.has_time or not has_cells:
        is_checked = converse_is_checked(network, entries, halves.seconds_left)
    result = Capacity(
        network=network,
        region=region,
        inner_region=region_reached(network.rates, halves.farthest),
        schemes=(),
        theorems=tuple(halves.theorems[p] for p in sorted(outermost(list(halves.theorems)))),
        open=tuple(missed),
        directions=tuple(directions),
        converses=tuple(dict.fromkeys(Rung(each.family, each.depth) for each in methods)),
        is_tightened=any(index > 0 for index in asked),
        timed_out=timed_out,
        _converse_entries=entries,
        tolerance=tolerance,
        independent=independent_senders(network) if is_independent else (),
        is_converse_checked=is_checked,
    )
    if network.is_wired:  # the other theorems' rates come from their checkers
        result.require_theorems_checked()
    return result
