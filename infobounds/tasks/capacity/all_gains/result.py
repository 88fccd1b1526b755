"""What `capacity_theorem` returns."""

from __future__ import annotations

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from infobounds.checking.schemes.stationary import StationaryScheme
from infobounds.converse.ladder import Rung
from infobounds.maths.rationals import Vector, json_numbers, json_values
from infobounds.network.model import Network
from infobounds.support.display import Displayed
from infobounds.support.files import PathLike, write_text
from infobounds.support.json_layout import readable_json
from infobounds.tasks.capacity.all_gains.trials import Trials
from infobounds.tasks.derive import Derivation
from infobounds.tasks.subjects import all_gains_subject

if TYPE_CHECKING:
    from infobounds.converse.symbolic.genie_bounds import GenieBound


class OpenRay(NamedTuple):
    """Rates that the closed form allows at some gains, and that no scheme was found for.

    In a theorem on weighted sums, `rates` has just the value of one of those.
    """

    gains: Mapping[str, Fraction]
    rates: Vector


class OpenPair(NamedTuple):
    """No one packing was found for `base` with any number of loops, each a multiple of `step`.

    Each of those tuples may have a scheme of its own.
    """

    base: OpenRay
    step: OpenRay


def _ray_entry(ray: OpenRay) -> dict[str, Any]:
    return {"parameters": json_values(ray.gains), "rates": json_numbers(ray.rates)}


@dataclass(frozen=True, eq=False)
class CapacityTheorem(Displayed):
    """An outer bound for all gains. It is true only if that is the capacity region.

    `certificate` and `write_certificate` give the whole proof, and `to_latex` a short paper.

    Attributes:
        verdict: "capacity" or "gap".
        region, assume: The inequalities, and the conditions on the gains, as text.
        directions: The weights of the sums that it is about; none if it is the whole region.
        schemes: The small schemes by letter, each on the network at the least gains that use it.
        coding_theorem: The published theorem that achieves the region in place of schemes, if any.
        regimes, rays: How many cones of gains there are, and how many extreme rays and pairs.
        open: The rays that were not reached, as gains and rates.
        open_pairs: Where a middle is long, the first `base` and `step` that were not reached.
        holds_where: After a gap, lists of conditions. Each is enough for the bound to be tight.
        obstacles: After a gap, why some gains were not searched, in words.
        evidence: After a gap, the tuples that were tried: `checked`, `settled`, `open`.
        party_bounds: The last inequalities, if the rule of parties proved some, with their proofs.
        timed_out: Whether the time ran out.

    Examples:
        >>> theorem = infobounds.capacity_theorem("two-way-relay")
        >>> theorem.write_certificate("theorem.json")
        >>> infobounds.check_certificate("theorem.json").verdict
        'capacity'
    """

    network: Network = field(repr=False)
    region: tuple[str, ...]
    assume: tuple[str, ...]
    schemes: Mapping[str, StationaryScheme] = field(repr=False)
    regimes: int
    rays: int
    open: tuple[OpenRay, ...]
    holds_where: tuple[tuple[str, ...], ...]
    converse: Rung = field(repr=False)
    derivation: Derivation = field(repr=False)
    timed_out: bool
    _certificate: Mapping[str, Any] = field(repr=False)
    directions: tuple[Vector, ...] = field(default=(), repr=False)
    coding_theorem: str | None = field(default=None, repr=False)
    obstacles: tuple[str, ...] = field(default=(), repr=False)
    evidence: Trials | None = field(default=None, repr=False)
    party_bounds: tuple[GenieBound, ...] = field(default=(), repr=False)
    open_pairs: tuple[OpenPair, ...] = field(default=(), repr=False)

    def __bool__(self) -> bool:
        return self.verdict == "capacity"

    @property
    def verdict(self) -> Literal["capacity", "gap"]:
        return "capacity" if self._certificate["verdict"] == "capacity" else "gap"

    def certificate(self) -> dict[str, Any]:
        """The whole theorem, which `check_certificate` confirms with no solver."""
        return deepcopy(dict(self._certificate))

    def write_certificate(self, path: PathLike) -> None:
        write_text(path, readable_json(self._certificate))

    def to_dict(self) -> dict[str, Any]:
        pairs = [{"base": _ray_entry(a), "step": _ray_entry(b)} for a, b in self.open_pairs]
        by_parties = ["the rule of parties; see its proof" for _ in self.party_bounds]
        return {
            "verdict": self.verdict,
            **all_gains_subject(self.network),
            "assume": list(self.assume),
            "unit": self.network.unit,
            "region": list(self.region),
            "weights": [json_numbers(each) for each in self.directions],
            "reasons": [*self.derivation.to_dict()["reasons"], *by_parties],
            "converse": self.converse.to_dict(),
            "coding_theorem": self.coding_theorem,
            "schemes": len(self.schemes),
            "regimes": self.regimes,
            "rays": self.rays,
            "open": [_ray_entry(each) for each in self.open],
            "open_pairs": pairs,
            "holds_where": [list(conditions) for conditions in self.holds_where],
            "obstacles": list(self.obstacles),
            "evidence": self.evidence and self.evidence.to_dict(),
            "timed_out": self.timed_out,
        }
