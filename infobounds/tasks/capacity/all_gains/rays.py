"""Packings for the rays and the pairs of a closed form's region."""

from __future__ import annotations

import math
from collections.abc import Collection
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from infobounds.achievability.search.candidates import Ceilings
from infobounds.achievability.search.designs import Design
from infobounds.achievability.search.finder import Guide, SchemeFinder
from infobounds.achievability.search.packing import Ledger, Packing, Prices, pack, pack_pair
from infobounds.achievability.search.supply import Supply
from infobounds.converse.by_shape import ShapeBounds
from infobounds.maths.expressions.piecewise import Form
from infobounds.maths.polyhedra.cones import Ray
from infobounds.maths.polyhedra.region import dot
from infobounds.network.levels.all_gains import AllGains
from infobounds.network.levels.components import Decomposition
from infobounds.network.levels.middles import Middle
from infobounds.network.levels.regimes import Family
from infobounds.network.modes import NOBODY
from infobounds.tasks.capacity.all_gains.targets import Pair, Target

_MANY_LOOPS = 50  # so that a packing's loops outweigh its ends


class Setting(NamedTuple):
    """Where a target lies: in a short regime, or in a family whose loops have this period."""

    family: Family | None = None
    period: int = 1

    @property
    def key(self) -> object:
        return self.family and (self.family.turn, *self.family.cuts.items(), self.period)


class Solved(NamedTuple):
    """A target's packing for the ray as it is written, and a pair's for one more loop."""

    base: Packing
    loop: Packing | None = None

    @property
    def designs(self) -> list[Design]:
        return [design for packing in self if packing for design in packing.copies]


class RaySearch:
    def __init__(self, gains: AllGains, finder: SchemeFinder, steering: ShapeBounds) -> None:
        self.gains = gains
        self.finder = finder
        self._ceilings = Ceilings(steering.weights, steering.values)
        self._supplies: dict[object, tuple[Supply, int]] = {}
        self._network_at = cache(gains.at)
        self._solved: dict[object, Solved] = {}

    def supply(self, point: Ray, setting: Setting) -> tuple[Supply, int]:
        """The components at the least multiple of a point that has whole gains, and that factor."""
        family = setting.family
        key = point, setting.key
        if key not in self._supplies:
            gains = point[: len(self.gains.free) + 1]
            cuts = (
                {signal: dot(cut, gains) for signal, cut in family.cuts.items()} if family else {}
            )
            factor = math.lcm(self.gains.whole(gains)[1], *(x.denominator for x in cuts.values()))
            middle = None
            if family:
                levels = {signal: int(factor * cut) for signal, cut in cuts.items()}
                turn = int(factor * dot(family.turn, gains))
                middle = Middle(turn, setting.period, levels, factor * point[-1])
            network = self._network_at(tuple(factor * each for each in gains))
            self._supplies[key] = Supply(Decomposition(network, middle=middle)), factor
        return self._supplies[key]

    def prices_against(self, target: Target) -> Prices | None:
        """Why the library misses a target of a short regime, if it does."""
        supply, factor = self.supply(target.gains, Setting())
        answer = pack(target.goals(factor), supply, self.finder.library)
        return answer if isinstance(answer, Prices) else None

    def solved(
        self, target: Target | Pair, setting: Setting, among: Collection[Design] | None = None
    ) -> Solved | None:
        """From the library alone."""
        known = self._solved.get((target, setting.key))
        if known and (among is None or all(design in among for design in known.designs)):
            return known
        answer = self._packed(target, setting, among)
        if answer:
            self._solved[target, setting.key] = answer
        return answer

    def _packed(
        self, target: Target | Pair, setting: Setting, among: Collection[Design] | None
    ) -> Solved | None:
        base = target.base if isinstance(target, Pair) else target
        supply, factor = self.supply(base.gains, setting)
        if not supply.levels.has_whole_strips:
            return None
        if isinstance(target, Target):
            answer = pack(target.goals(factor), supply, self.finder.library, among)
            return Solved(answer.divided(factor)) if isinstance(answer, Packing) else None
        bulk_supply, bulk_factor = self.supply(target.bulk.gains, setting)
        multiple = factor * _bulk_in_a_loop(target, setting)
        stock = bulk_supply.stocks[NOBODY].items()
        gained = {shape: count * multiple / bulk_factor for shape, count in stock}
        ledgers = (
            Ledger(supply.stocks, base.goals(factor)),
            Ledger({NOBODY: gained}, target.bulk.goals(multiple)),
        )
        packings = pack_pair(*ledgers, self.finder.library, among)
        return packings and Solved(*(each.divided(factor) for each in packings))

    def is_found(self, target: Target | Pair, setting: Setting, effort: int) -> bool:
        """Search if the library falls short."""
        if self.solved(target, setting):
            return True
        points = [target]
        if isinstance(target, Pair):
            points = [with_loops(target, loops, setting) for loops in (_MANY_LOOPS, 0)]
        for point in points:
            assert isinstance(point, Target)
            if not self._is_reached(point, setting, effort):
                return False
            if self.solved(target, setting):
                return True
        return False

    def _is_reached(self, target: Target, setting: Setting, effort: int) -> bool:
        supply, factor = self.supply(target.gains, setting)
        if not supply.levels.has_whole_strips:
            return False
        guide = Guide(supply.levels.stock, lambda: self._ceilings)
        return bool(self.finder.meet(target.goals(factor), supply, lambda: guide, effort))


def _bulk_in_a_loop(pair: Pair, setting: Setting) -> Fraction:
    """The multiple of the bulk ray that one more loop in each of the base's strips adds."""
    assert setting.family is not None
    turn = dot(setting.family.turn, pair.base.gains[:-1])
    return Fraction(setting.period * turn, pair.bulk.gains[-1])


def with_loops(pair: Pair, loops: int, setting: Setting) -> Target:
    """The ray at which the base's strips have so many loops."""
    multiple = loops * _bulk_in_a_loop(pair, setting)

    def mixed(base: Form, bulk: Form) -> Ray:
        return tuple(int(multiple.denominator * (a + multiple * b)) for a, b in zip(base, bulk))

    gains, rates = map(mixed, pair.base[:2], pair.bulk[:2])
    return Target(gains, rates, pair.base.direction)
