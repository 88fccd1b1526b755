"""A scheme for given rates."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from infobounds.checking.schemes.stationary import StationaryScheme
from infobounds.maths.polyhedra.region import Face, Region, dot, read_vector
from infobounds.maths.rationals import Number, Vector, json_numbers, json_values
from infobounds.network.levels.finding_middles import decomposed
from infobounds.network.model import Network
from infobounds.reading.arguments import takes_network
from infobounds.support.defaults import DEFAULT_TIMEOUT
from infobounds.support.display import Displayed
from infobounds.support.errors import InputError
from infobounds.support.grace import GRACE_SECONDS
from infobounds.support.progress import read_timeout
from infobounds.tasks.capacity.finders import finder_for_one_tuple
from infobounds.tasks.capacity.result import other_fields
from infobounds.tasks.capacity.settling import Settling, outer_corners
from infobounds.tasks.capacity.wired import require_searchable


@dataclass(frozen=True, eq=False)
class SchemeSearch(Displayed):
    """The outcome of `achieve`. It is true if a scheme was found.

    With neither a scheme nor a violated bound, the search failed, and that proves nothing.

    Attributes:
        found: Whether there is a scheme.
        scheme: A checked `StationaryScheme` with exactly these rates, or None.
        violated: A `Face` of the outer bound that rules them out, or None.
        timed_out: Whether the time ran out.

    Examples:
        >>> search = infobounds.achieve("relay", [3])
        >>> search.found, search.violated.value
        (False, Fraction(2, 1))
    """

    network: Network
    rates: Vector
    scheme: StationaryScheme | None = field(repr=False)
    violated: Face | None
    timed_out: bool

    def __bool__(self) -> bool:
        return self.found

    @property
    def found(self) -> bool:
        return self.scheme is not None

    def to_dict(self) -> dict[str, Any]:
        return {
            "found": self.found,
            "rates": json_numbers(self.rates),
            "network": self.network.name,
            "parameters": json_values(self.network.parameters),
            "scope": self.network.scope,
            "other_fields": other_fields([self.scheme] if self.scheme else []),
            "violated": self.violated and self.violated.to_dict(),
            "timed_out": self.timed_out,
        }


@takes_network
def achieve(
    network: Network, rates: Iterable[Number], *, timeout: float = DEFAULT_TIMEOUT
) -> SchemeSearch:
    """Search for a stationary linear scheme with these rates.

    Args:
        network: A linear or wired `Network`, a bundled name or a path.
        rates: One rational number for each message.
        timeout: Seconds, after which the search gives up.

    Examples:
        >>> search = infobounds.achieve("half-duplex-relay", ["5/3"])
        >>> search.found, search.scheme.rates
        (True, (Fraction(5, 3),))
    """
    seconds, levels = read_timeout(timeout), decomposed(network, "`achieve`")
    point = read_vector(rates, network.rates, "--rates")
    if min(point) < 0:
        raise InputError(f"--rates: a rate is 0 or more, not {min(point)}")
    if network.is_wired:
        require_searchable(network)
    settling = Settling(levels, None, finder_for_one_tuple(network))

    def targets(region: Region) -> Iterator[Vector]:
        # Awkward fractions make long blocks. Time sharing between the corners needs none.
        if point in region:
            yield point
            for corner in outer_corners(region):
                if not settling.is_reached(point):
                    yield corner

    settling.stop_at(time.monotonic() + seconds + GRACE_SECONDS)
    settling.run(seconds, targets)
    violated = next((f for f in settling.region.faces if dot(f.weights, point) > f.value), None)
    scheme = settling.scheme(point) if settling.is_reached(point) else None
    return SchemeSearch(network, point, scheme, violated, settling.timed_out and scheme is None)
