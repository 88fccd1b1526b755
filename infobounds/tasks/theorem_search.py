"""Schemes for the extreme rays of a closed form's region, in every regime."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, partial
from typing import NamedTuple

from infobounds.achievability.search.candidates import Ceilings
from infobounds.achievability.search.designs import Design
from infobounds.achievability.search.finder import Guide, SchemeFinder
from infobounds.achievability.search.packing import Packing, pack_towards, without_implied_designs
from infobounds.achievability.search.supply import Supply
from infobounds.converse.by_shape import ShapeBounds
from infobounds.converse.ladder import Rung, chain_rungs
from infobounds.maths.expressions.claims import read_claim
from infobounds.maths.expressions.exact import evaluate
from infobounds.maths.expressions.parser import parse
from infobounds.maths.polyhedra.cones import Cone, Ray
from infobounds.maths.polyhedra.region import dot
from infobounds.maths.rationals import Vector
from infobounds.network.components import Decomposition
from infobounds.network.regimes import AllGains, extreme_rays, with_turning_points
from infobounds.support.errors import Place
from infobounds.support.progress import announce, seconds_left
from infobounds.tasks.derive import Derivation
from infobounds.tasks.settling import Settling, steering_bounds

Target = tuple[Ray, Ray]  # gains, and rates


class Regime(NamedTuple):
    cone: Cone
    targets: list[Target]


class RaySearch:
    """The regimes of one closed form, and the targets in them that have been reached."""

    def __init__(
        self, derivation: Derivation, finder: SchemeFinder, *, is_fine: bool = False
    ) -> None:
        """`is_fine` cuts the regimes further, for a theorem that is known to have a gap."""
        self.derivation, self._finder, network = derivation, finder, derivation.network
        written = {"region": derivation.region, "assume": derivation.assume}
        claim = read_claim(written, network.rates, network.parameters, Place())
        texts = derivation.evidence().get("atoms")
        atoms = None if texts is None else [parse(text, Place()) for text in texts]
        self.gains = AllGains(network, claim.assume, atoms)
        weights = [tuple(evaluate(each, {}) for each in row.weights) for row in claim.rows]
        formulas = [row.value for row in claim.rows]
        formulas = with_turning_points(weights, formulas) if is_fine else formulas
        announce("Listing the regimes")
        self.regimes = [
            Regime(cone, extreme_rays(cone, weights, limits, len(network.rates)))
            for cone, limits in self.gains.regimes(formulas)
        ]
        distinct = {target for regime in self.regimes for target in regime.targets}
        self.targets = sorted(distinct, key=lambda target: (sum(target[0]), sum(target[1]), target))
        self.supply = cache(lambda point: Supply(Decomposition(self.gains.at(point))))
        self._steering = steering_bounds(network, chain_rungs(network)[0]) or ShapeBounds(
            network, derivation.bounds
        )

    def whole(self, target: Target) -> tuple[Ray, Vector]:
        """The least multiple that has whole gains."""
        point, factor = self.gains.whole(target[0])
        return point, tuple(Fraction(factor * rate) for rate in target[1])

    def missed(self, search: bool) -> list[Target]:
        """The targets that the library does not reach; with `search`, even after a quick one."""
        ceilings = Ceilings(self._steering.weights, self._steering.values)
        for done, (point, rates) in enumerate(map(self.whole, self.targets if search else ())):
            announce(f"Searching for schemes: ray {done + 1} of {len(self.targets)}")
            supply = self.supply(point)
            self._finder.reach(rates, supply, partial(Guide, supply.levels.stock, ceilings), 0)
        return [target for target in self.targets if not self._is_reached(target)]

    def converse_against(self, target: Target) -> Rung | None:
        """Settle one target as `capacity` would. Returns the converse that cuts it off, if any."""
        point, rates = self.whole(target)
        settling = Settling(self.supply(point).levels, None, self._finder)
        settling.run(seconds_left(), lambda region: [rates] if rates in region else [])
        cutting = (
            each.rung for each in settling.faces if dot(each.face.weights, rates) > each.face.value
        )
        return next(cutting, None)

    def packings(self, targets: Sequence[Target]) -> dict[Target, dict[Design, Fraction]]:
        """For targets that are reached, with only the designs that no others imply."""
        size = len(self.derivation.network.rates)
        used = (design for target in targets for design in self._packing(target).copies)
        kept, result = without_implied_designs(dict.fromkeys(used), size), {}
        for target in targets:
            point, rates = self.whole(target)
            supply = self.supply(point)
            fitting = [design for design in kept if design.footprint.keys() <= supply.shapes]
            packing = pack_towards(rates, supply.stocks, fitting)
            assert isinstance(packing, Packing)
            result[target] = dict(packing.copies)
        return result

    def _is_reached(self, target: Target) -> bool:
        point, rates = self.whole(target)
        return self._finder.packed(rates, self.supply(point)) is not None

    def _packing(self, target: Target) -> Packing:
        point, rates = self.whole(target)
        packing = self._finder.packed(rates, self.supply(point))
        assert packing is not None
        return packing
