"""The capacity region at one tuple, or an inner and an outer region where they do not meet."""

from __future__ import annotations

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any, Literal

from infobounds.achievability.search.finder import SchemeFinder
from infobounds.checking.certificates.statements import NEWEST_FORMAT
from infobounds.checking.schemes.stationary import StationaryScheme
from infobounds.converse.evidence import certificate_document
from infobounds.converse.ladder import Rung, held_rung
from infobounds.maths.polyhedra.region import Region
from infobounds.maths.rationals import Vector, json_numbers, json_values
from infobounds.network.components import Decomposition
from infobounds.network.model import Network
from infobounds.support.defaults import DEFAULT_TIMEOUT
from infobounds.support.display import Displayed
from infobounds.support.errors import InputError, UndecidedError
from infobounds.support.files import PathLike, write_text
from infobounds.support.json_layout import readable_json
from infobounds.support.progress import read_timeout
from infobounds.tasks.bound import OuterBound
from infobounds.tasks.settling import Settling, outer_corners

_SHORT_SEARCH_SECONDS = 10


@dataclass(frozen=True, eq=False)
class Capacity(Displayed):
    """A checked outer `region`, and a checked scheme for each corner of `inner_region`.

    The verdict is "capacity" if the two are equal, and the result is true only then. Otherwise
    `open` has the outer corners that no scheme was found for, which does not make them impossible.
    """

    network: Network
    region: Region
    inner_region: Region = field(repr=False)
    schemes: tuple[StationaryScheme, ...] = field(repr=False)
    open: tuple[Vector, ...]
    converses: tuple[Rung, ...] = field(repr=False)
    timed_out: bool
    _converse_entries: Sequence[dict[str, Any]] = field(repr=False)

    def __bool__(self) -> bool:
        return not self.open

    @property
    def verdict(self) -> Literal["capacity", "gap"]:
        return "gap" if self.open else "capacity"

    @property
    def rates(self) -> tuple[str, ...]:
        return self.network.rates

    @property
    def inner(self) -> tuple[Vector, ...]:
        """The outermost corners that are achieved, in the order of `schemes`."""
        return tuple(scheme.rates for scheme in self.schemes)

    def certificate(self) -> dict[str, Any]:
        """Both halves, for `check_certificate`."""
        evidence = {
            "kind": "capacity",
            "verdict": self.verdict,
            "converse": deepcopy(list(self._converse_entries)),
            "schemes": [{"parts": scheme.part_entries()} for scheme in self.schemes],
        }
        return certificate_document(self.network, evidence, NEWEST_FORMAT)

    def write_certificate(self, path: PathLike) -> None:
        write_text(path, readable_json(self.certificate()))

    def to_dict(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict,
            "network": self.network.name,
            "parameters": json_values(self.network.parameters),
            "rates": list(self.rates),
            "unit": self.network.unit,
            "region": [face.to_dict() for face in self.region.faces],
            "inner": [json_numbers(point) for point in self.inner],
            "open": [json_numbers(point) for point in self.open],
            "converses": [rung.to_dict() for rung in self.converses],
            "timed_out": self.timed_out,
        }


def capacity(
    network: Network,
    *,
    family: str | None = None,
    depth: int | None = None,
    atoms: Sequence[str] = (),
    timeout: float = DEFAULT_TIMEOUT,
) -> Capacity:
    """Find a scheme for each corner of the outer region, strengthening the converse as needed.

    `family`, `depth` or `atoms` holds the converse to the one that `outer_bound` would compute.
    After `timeout` seconds the result has what was found by then.
    """
    seconds, levels = read_timeout(timeout), Decomposition(network, "`capacity`")
    settling = Settling(levels, held_rung(network, family, depth, atoms), SchemeFinder(network))
    settling.run(seconds)
    region = settling.region
    missed = tuple(corner for corner in outer_corners(region) if not settling.is_reached(corner))
    inner = settling.inner_region() if missed else region
    return Capacity(
        network,
        region,
        inner,
        tuple(map(settling.scheme, outer_corners(inner))),
        missed,
        tuple(dict.fromkeys(each.rung for each in settling.faces)),
        settling.timed_out and bool(missed),
        settling.converse_entries(),
    )


def with_inner_region(bound: OuterBound, atoms: Sequence[str] = ()) -> Capacity | None:
    """The same outer region beside what a short search achieves, where a search is possible."""
    if bound.engine != "rank":
        return None
    try:
        return capacity(
            bound.network,
            family=bound.family,
            depth=bound.depth,
            atoms=atoms,
            timeout=_SHORT_SEARCH_SECONDS,
        )
    except (InputError, UndecidedError):
        return None
