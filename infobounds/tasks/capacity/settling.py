"""Closing the gap from both sides: search for schemes, strengthen the converse, search harder."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from itertools import islice
from typing import Any, NamedTuple

from infobounds.achievability.search.assembling import assembled
from infobounds.achievability.search.candidates import Ceilings
from infobounds.achievability.search.finder import EFFORTS, Guide, SchemeFinder
from infobounds.achievability.search.packing import Packing
from infobounds.achievability.search.reaching import Reaching
from infobounds.achievability.search.supply import Supply
from infobounds.checking.linear.drafts import draft_at_tuple
from infobounds.checking.linear.schemes import SchemeChecker
from infobounds.checking.schemes.stationary import StationaryScheme
from infobounds.converse.by_shape import ShapeBounds
from infobounds.converse.families.family import chains_of
from infobounds.converse.ladder import Ladder, Rung, chain_rungs
from infobounds.converse.linear.scheduling import ScheduledRegion
from infobounds.converse.solution import Solution
from infobounds.converse.terms import named
from infobounds.maths.polyhedra.pruning import outermost
from infobounds.maths.polyhedra.region import Face, Region, dot
from infobounds.maths.rationals import Vector
from infobounds.network.bounds.dominance import undominated
from infobounds.network.levels.components import Decomposition
from infobounds.network.model import Network
from infobounds.network.modes import UNSCHEDULED, modes_of
from infobounds.support.errors import Place
from infobounds.support.progress import OutOfTime, announce, time_limit

# At each effort of the search, the largest genie program that costs about as much.
CLOSED_SETS = (400, 1200, 3000, 6000)
_FEW_CLOSED_SETS = 150
_NARROWING_EFFORTS = 2
_NARROWING_SHARE = 0.1  # of the time, which a search that does not end must leave
_FEW_WIRES = 8  # with more, the rule of parties costs more than a first search
_SHORT_LEVELS = 4  # and so it does if no component has more input levels
_MOST_NARROWED = 6  # corners
_MOST_STEERING_BOUNDS = 3000
_MODES_OPEN_AT_ONCE = 16  # of more, packings get those that the converse finds best
_LEAST_SECONDS = 1  # for the first chains, so that the shortest limit leaves something to report

Targets = Callable[[Region], Iterable[Vector]]


class Checked(NamedTuple):
    """A face of the outer region, its converse, and the evidence that the checker accepted."""

    face: Face
    rung: Rung
    header: dict[str, Any]
    statement: dict[str, Any]


def outer_corners(region: Region) -> list[Vector]:
    """The corners that no other exceeds, with the first rate's largest first."""
    return list(_outer_corners(region.rates, region.faces))


@lru_cache(maxsize=8)
def _outer_corners(rates: tuple[str, ...], faces: tuple[Face, ...]) -> list[Vector]:
    return outermost(Region(rates, faces).vertices())[::-1]


def steering_bounds(network: Network, rung: Rung) -> ShapeBounds | None:
    """A chain family's bounds on single components, unless there are too many."""
    bounds = chains_of(network, rung.family, rung.depth)
    if len(bounds) > _MOST_STEERING_BOUNDS:
        return None
    bounds = bounds if network.half_duplex else undominated(bounds)
    return ShapeBounds(network, [named(bound, network) for bound in bounds])


class Settling:
    """Both halves at one tuple.

    With `held`, only that converse is reported. Stronger ones still steer the search away from
    corners that no scheme can reach.
    """

    def __init__(self, levels: Decomposition, held: Rung | None, finder: SchemeFinder) -> None:
        self.levels, self.network, self._finder = levels, levels.network, finder
        chains = chain_rungs(self.network)
        self._first, self._is_held = held or chains[0], held is not None
        self._ladder = Ladder(self.network, self._first)
        self._chains, modes = chains[0], modes_of(self.network)
        self._supply = Supply(levels, modes if len(modes) <= _MODES_OPEN_AT_ONCE else modes[:1])
        self._scheduled: ScheduledRegion | None = None
        self.faces: list[Checked] = []
        self._strongest = self.region
        self.is_tightened = self.timed_out = False
        self._reaching = Reaching(finder, self._supply, self._guide, self._checked_scheme)
        self._has_earlier_schemes = bool(finder.library.designs)

    @property
    def region(self) -> Region:
        return Region(self.network.rates, tuple(each.face for each in self.faces))

    def start(self, seconds: float = math.inf) -> None:
        """Compute the first converse, if that has not been done."""
        if not self.faces:
            with time_limit(max(seconds, _LEAST_SECONDS)):
                announce(f"Computing {self._first.family} bounds")
                self._adopt(self._first, self._first.solve(self.network))

    def run(
        self,
        seconds: float,
        targets: Targets = outer_corners,
        efforts: int | None = None,
        sums: Sequence[Vector] = (),
        narrows_gaps: bool = False,
    ) -> None:
        """Work until every target is reached, all efforts are spent, or the time is up.

        `targets` is asked again whenever the outer region has shrunk. If they stand for the
        extents in some directions, then `sums` has those, and any point on such a face is sought.
        """
        deadline = time.monotonic() + seconds
        if self._first.family != "genie":
            self.start(seconds)
        kept_back = _NARROWING_SHARE * seconds if narrows_gaps and seconds < math.inf else 0
        try:
            with time_limit(deadline - time.monotonic()):
                self.start()
            with time_limit(deadline - kept_back - time.monotonic()):
                self._close_in(targets, efforts or len(EFFORTS), sums)
        except OutOfTime:
            if not self.faces:
                raise
            self.timed_out = True
        if narrows_gaps:
            try:
                with time_limit(deadline - time.monotonic()):
                    self._narrow_gaps(targets)
            except OutOfTime:
                self.timed_out = True

    def _close_in(self, targets: Targets, efforts: int, sums: Sequence[Vector]) -> None:
        if len(self.levels.wires) <= _FEW_WIRES and self.levels.longest > _SHORT_LEVELS:
            self._strengthen_at_once(targets)
        if self._has_earlier_schemes:  # a corner that they all miss may be out of reach
            self._search_and_strengthen(targets, 0, lambda point, effort: None)
        for effort in range(efforts):
            # Only a corner can be sought on the whole network, which strips rule out.
            if sums and (not effort or self.levels.strips):
                self._search_and_strengthen(targets, effort, partial(self._seek_sums, sums))
            if not self._search_and_strengthen(targets, effort, self.reach):
                return

    def _narrow_gaps(self, targets: Targets) -> None:
        for effort in range(_NARROWING_EFFORTS):
            missed = (point for point in targets(self._strongest) if not self.is_reached(point))
            for point in list(islice(missed, _MOST_NARROWED)):
                self._reaching.approach(point, effort)

    def stop_at(self, moment: float) -> None:
        """From then on, `is_reached` and `farthest` answer by the schemes that there are."""
        self._reaching.stop_at(moment)

    def reach(self, point: Vector, effort: int) -> bool:
        return self._reaching.reach(point, effort)

    def is_reached(self, point: Vector) -> bool:
        return self._reaching.is_reached(point)

    def farthest(self, weights: Vector) -> Vector:
        return self._reaching.farthest(weights)

    def scheme(self, point: Vector) -> StationaryScheme:
        """A checked scheme with exactly these rates, which must have been reached."""
        if not self.is_reached(point):
            raise ArithmeticError(f"no packing reaches {point}")
        return self._reaching.schemes[point]

    def converse_entries(self) -> list[dict[str, Any]]:
        """The faces' evidence, grouped as a certificate lists it."""
        groups: dict[Rung, dict[str, Any]] = {}
        for _, rung, header, statement in self.faces:
            groups.setdefault(rung, header | {"statements": []})["statements"].append(statement)
        return list(groups.values())

    def _guide(self, point: Vector) -> Guide:
        schedule = UNSCHEDULED
        if self.network.half_duplex:
            if self._scheduled is None:
                family, depth, _ = self._chains
                self._scheduled = ScheduledRegion(
                    self.network, chains_of(self.network, family, depth)
                )
            schedule = self._scheduled.schedule_for(point)
            self._supply.open(schedule)
        return Guide(self.levels.stock_under(schedule), lambda: self._ceilings)

    @cached_property
    def _checker(self) -> SchemeChecker:
        return SchemeChecker(self.network, Place("a packing"))

    @cached_property
    def _ceilings(self) -> Ceilings:
        bounds = steering_bounds(self.network, self._chains) or ShapeBounds(
            self.network, [bound for face in self.region.faces for bound in face.bounds]
        )
        return Ceilings(bounds.weights, bounds.values)

    def _checked_scheme(self, packing: Packing, point: Vector) -> StationaryScheme:
        scheme = assembled(packing.trimmed(point), self.levels)
        if (faults := self._checker.faults(scheme)) or scheme.rates != point:
            raise ArithmeticError(f"the checker rejects a packing: {faults or 'its rates differ'}")
        return scheme

    def _search_and_strengthen(
        self, targets: Targets, effort: int, search: Callable[[Vector, int], object]
    ) -> list[Vector]:
        """Do each in turn while that helps. Returns the targets that are still missed."""
        while True:
            for point in targets(self._strongest):
                search(point, effort)
            missed = [point for point in targets(self._strongest) if not self.is_reached(point)]
            if not missed or not self._strengthen(missed, effort):
                return missed

    def _seek_sums(self, sums: Sequence[Vector], corner: Vector, effort: int) -> None:
        for weights in sums:
            extent = self._strongest.support(weights)
            if dot(weights, corner) == extent > dot(weights, self.farthest(weights)):
                self._reaching.reach_sum(weights, corner, effort)

    def _strengthen(self, missed: Sequence[Vector], effort: int) -> bool:
        """Climb until a missed point is cut off, or the next converse costs too much for now."""
        cutting = self._ladder.cut_off(missed, self._strongest, CLOSED_SETS[effort])
        if cutting is None:
            return False
        while cutting is not None:
            before = outer_corners(self._strongest)
            self._adopt(*cutting)
            # A small genie program costs less than a search for a corner that it would cut off.
            corners = (c for c in outer_corners(self._strongest) if c in missed or c not in before)
            doubtful = [corner for corner in corners if not self.is_reached(corner)]
            if cutting[0].family == "genie" or not doubtful:
                break
            cutting = self._ladder.cut_off(doubtful, self._strongest, _FEW_CLOSED_SETS)
        self.is_tightened = not self._is_held
        return True

    def _strengthen_at_once(self, targets: Targets) -> None:
        if cutting := self._ladder.cut_off_at_once(list(targets(self._strongest))):
            self._adopt(*cutting)
            self.is_tightened = not self._is_held

    def _adopt(self, rung: Rung, solution: Solution) -> None:
        """Take in a converse's faces."""
        if isinstance(solution, ScheduledRegion):
            self._scheduled = solution
        region = solution.region(())
        joint = Region(region.rates, self._strongest.faces + region.faces).irredundant()
        if not (self._is_held and self.faces):
            self._report(joint.faces, rung, solution)
        self._strongest = joint

    def _report(self, joint: Sequence[Face], rung: Rung, solution: Solution) -> None:
        """Make these the faces of the result, once the new ones have been checked."""
        known = {each.face: each for each in self.faces}
        new = [face for face in joint if face not in known]
        evidence = solution.evidence([face.weights for face in new])
        place = Place("the converse")
        draft = draft_at_tuple(self.network)
        faults = draft.findings(draft.bounds(evidence, place)).faults if new else []
        stated = [Fraction(each["bound"]) for each in evidence["statements"]]
        if faults or stated != [face.value for face in new]:
            raise ArithmeticError(f"the checker rejects the converse: {faults}")
        header = {key: value for key, value in evidence.items() if key != "statements"}
        known |= {f: Checked(f, rung, header, s) for f, s in zip(new, evidence["statements"])}
        order = sorted(joint, key=lambda face: (sum(face.weights), [-w for w in face.weights]))
        self.faces = [known[face] for face in order]
