"""The capacity region at one tuple, or an inner and an outer region where they do not meet."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial

from infobounds.achievability.search.finder import SchemeFinder
from infobounds.achievability.theorems import CodingTheorem
from infobounds.converse.ladder import Rung, held_rung
from infobounds.converse.method import read_tolerance
from infobounds.maths.polyhedra.pruning import outermost
from infobounds.maths.polyhedra.region import Region, dot, region_reached
from infobounds.maths.rationals import Number, Vector, exact_vector, positive_part
from infobounds.network.levels.components import Decomposition
from infobounds.network.levels.finding_middles import decomposed
from infobounds.network.model import Network
from infobounds.reading.arguments import takes_network
from infobounds.support.defaults import DEFAULT_TIMEOUT
from infobounds.support.errors import InputError, LimitError, UndecidedError
from infobounds.support.progress import OutOfTime, read_timeout, time_limit
from infobounds.tasks.bound import OuterBound, asked_directions
from infobounds.tasks.capacity.finders import finder_for_one_tuple
from infobounds.tasks.capacity.result import Capacity
from infobounds.tasks.capacity.settling import Settling, outer_corners
from infobounds.tasks.capacity.wired import settle_wired

_SHORT_SEARCH_SECONDS = 10
_OVERRUN_FACTOR, _OVERRUN_SECONDS = 1.03, 0.4  # of the time limit, for the inner region


@takes_network
def capacity(
    network: Network,
    *,
    family: str | None = None,
    depth: int | None = None,
    atoms: Sequence[str] = (),
    weights: Iterable[Iterable[Number]] | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    tolerance: float | None = None,
) -> Capacity:
    """Find a scheme for each corner of the outer region, strengthening the converse as needed.

    The capacity region lies between the convex hull of what is achieved and the outer region. On a
    discrete network, coding theorems take the place of schemes.

    Args:
        network: A `Network`, a bundled name or a path.
        family, depth, atoms: Hold the converse to the one that `outer_bound` would compute.
        weights: Seek only the extents in these directions, as for a sum capacity.
        timeout: Seconds, after which the result has what was found by then.
        tolerance: How nearly the halves must meet on a discrete network: by default 1e-6 for one
            rate, and 1e-4 for more. Linear results are exact.

    Examples:
        >>> result = infobounds.capacity(infobounds.load("bfn", nc=2))
        >>> result.verdict, [tuple(map(int, corner)) for corner in result.inner]
        ('capacity', [(2, 1), (1, 2)])
    """
    seconds, directions = read_timeout(timeout), asked_directions(weights, network.rates)
    tolerance = None if tolerance is None else read_tolerance(tolerance)
    if network.model == "discrete":
        from infobounds.tasks.capacity.noisy import choose_converses, noisy_capacity

        converses = choose_converses(network, family, depth, atoms, tolerance)
        return noisy_capacity(network, converses, directions, seconds)
    levels = decomposed(network, "`capacity`")
    held = held_rung(network, family, depth, atoms)
    return settle(levels, held, directions, seconds, finder_for_one_tuple(network))


def settle(
    levels: Decomposition,
    held: Rung | None,
    directions: Sequence[Vector],
    seconds: float,
    finder: SchemeFinder,
) -> Capacity:
    network, settling = levels.network, Settling(levels, held, finder)
    theorems: list[CodingTheorem] = []
    sums = list(map(positive_part, directions))
    end = time.monotonic() + seconds * _OVERRUN_FACTOR + _OVERRUN_SECONDS

    def farthest(weights: Vector) -> Vector:
        # With no scheme to pack, asking would only cost a pass over all the links.
        origin = (Fraction(0),) * len(weights)
        packed = settling.farthest(weights) if finder.library.designs else origin
        cited = (exact_vector(theorem.rates) for theorem in theorems)
        return max([packed, *cited], key=partial(dot, weights))

    def open_points(region: Region) -> Iterator[Vector]:
        corners = outer_corners(region)
        for corner in () if directions else corners:
            if not (any(each.rates == corner for each in theorems) or settling.is_reached(corner)):
                yield corner
        for weights in sums:
            extent = region.support(weights)
            for corner in corners:
                if dot(weights, corner) == extent > dot(weights, farthest(weights)):
                    yield corner

    if network.is_wired:
        settle_wired(settling, open_points, sums, theorems, seconds)
    else:
        settling.run(seconds, open_points, sums=sums, narrows_gaps=True)
    region = settling.region
    end = max(end, time.monotonic() + _OVERRUN_SECONDS)
    settling.stop_at(end)
    missed = list(dict.fromkeys(open_points(region)))
    if missed:
        inner, points = _inner_region(network.rates, farthest, sums, end - time.monotonic())
    elif directions:
        inner, points = _hull(network.rates, map(farthest, sums))
    else:
        inner, points = region, outer_corners(region)
    by_scheme = list(filter(settling.is_reached, points))
    by_theorem = set(points) - set(by_scheme)
    result = Capacity(
        network,
        region,
        inner,
        tuple(map(settling.scheme, by_scheme)),
        tuple(each for each in dict.fromkeys(theorems) if each.rates in by_theorem),
        tuple(missed),
        tuple(directions),
        tuple(dict.fromkeys(each.rung for each in settling.faces)),
        settling.is_tightened,
        settling.timed_out and bool(missed),
        settling.converse_entries(),
    )
    result.require_theorems_checked()
    return result


def _inner_region(
    rates: tuple[str, ...],
    farthest: Callable[[Vector], Vector],
    sums: Sequence[Vector],
    seconds: float,
) -> tuple[Region, list[Vector]]:
    """With its outer corners. If time runs out, it has only the farthest in a few directions."""
    axes = [tuple(Fraction(rate == other) for other in rates) for rate in rates]
    found = [farthest(weights) for weights in (*sums, (Fraction(1),) * len(rates), *axes)]
    few = found.copy()

    def noted(weights: Vector) -> Vector:
        found.append(farthest(weights))
        return found[-1]

    # The hull has as long again, since `farthest` may use all its own time.
    with suppress(OutOfTime, LimitError), time_limit(seconds + _OVERRUN_SECONDS):
        inner = region_reached(rates, noted)
        corners = outer_corners(inner)
        if set(corners) <= set(found):
            return inner, corners
        return _hull(rates, found)
    return _hull(rates, few)


def _hull(rates: tuple[str, ...], points: Iterable[Vector]) -> tuple[Region, list[Vector]]:
    outer = outermost(list(dict.fromkeys(points)))
    hull = region_reached(rates, lambda weights: max(outer, key=partial(dot, weights)))
    return hull, outer


def with_inner_region(bound: OuterBound, atoms: Sequence[str] = ()) -> Capacity | None:
    """The same outer region beside what a short search achieves, where a search is possible."""
    if bound.engine not in ("rank", "maxflow") or bound.network.model != "linear":
        return None
    try:
        return capacity(
            bound.network,
            family=bound.family,
            depth=bound.depth,
            atoms=atoms,
            timeout=_SHORT_SEARCH_SECONDS,
        )
    except (InputError, LimitError, UndecidedError):
        return None
