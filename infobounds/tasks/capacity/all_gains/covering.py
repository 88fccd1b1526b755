"""Covering the gains with regimes whose every target has a packing."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from infobounds.maths.polyhedra.cones import Cone
from infobounds.maths.rationals import Vector
from infobounds.network.levels.regimes import (
    Family,
    Plan,
    Regime,
    Survey,
    family_regimes,
    level_cones,
    short_regimes,
    survey,
)
from infobounds.support.errors import LimitError
from infobounds.support.progress import OutOfTime, announce, seconds_left, time_limit
from infobounds.tasks.capacity.all_gains.closed_form import ClosedForm
from infobounds.tasks.capacity.all_gains.rays import RaySearch, Setting
from infobounds.tasks.capacity.all_gains.salvage import settled_part
from infobounds.tasks.capacity.all_gains.targets import Pair, Target, family_targets, targets_of

MOST_REGIMES = 1200  # with more, only the gains with short components are taken on

_ALL_ROUNDS = 200
# A margin, a period and how many efforts. Another period is cheaper to try than a longer search.
_ATTEMPTS = (
    (1, 1, 1),
    (1, 2, 0), (1, 3, 0),
    (2, 1, 1), (1, 2, 1), (1, 3, 1), (1, 1, 2), (2, 2, 1), (2, 3, 1), (2, 1, 2),
)  # fmt: skip
_FAILURES_BEFORE_HASTE = 4  # after those, a ray gets only the quickest search
_FAILURES_BEFORE_NO_SEARCH = 40
_FOR_THE_SEARCH = 0.6  # of the time that is left; the rest is for packing what it has found
_MOST_REGIMES_TO_SALVAGE = 150

# It works harder on a target of a short regime, and may raise an error that ends the covering.
Insist = Callable[[Target], None]


class Attempt(NamedTuple):
    """One try at the families."""

    plan: Plan
    efforts: int


class Settled(NamedTuple):
    regime: Regime
    targets: Sequence[Target | Pair]


class SettledFamily(NamedTuple):
    setting: Setting
    regimes: Sequence[Settled]


# A settled family; or its first target that is not found; or why it was not searched.
_Outcome = SettledFamily | Target | Pair | str


@dataclass
class Cover:
    """It is filled as the work goes on, so it is of use when time runs out.

    Every allowed tuple lies in `short`, in `families`, in `unsettled`, or in a cone of `waiting`.
    """

    waiting: list[Cone]
    short: list[Settled] = field(default_factory=list)
    families: list[SettledFamily] = field(default_factory=list)
    unsettled: list[Cone] = field(default_factory=list)
    extra: list[Cone] = field(default_factory=list)  # covered a second time, by themselves
    missed: dict[Target | Pair, None] = field(default_factory=dict)
    targets: set[Target | Pair] = field(default_factory=set)
    regimes: int = 0
    causes: dict[str, None] = field(default_factory=dict)  # of cones with no missed target

    @property
    def is_complete(self) -> bool:
        return not (self.waiting or self.unsettled)


class Covering:
    def __init__(
        self, form: ClosedForm, directions: Sequence[Vector], search: RaySearch, insist: Insist
    ) -> None:
        self._form, self._directions, self._search = form, directions, search
        self._insist = insist
        self.cover = Cover(form.gains.allowed())
        self.timed_out = False
        self._failures = 0
        self._found: dict[Target, bool] = {}

    def run(self) -> None:
        announce("Listing the regimes")
        first, *later = (Attempt(Plan(m, p, _ALL_ROUNDS), efforts) for m, p, efforts in _ATTEMPTS)
        found = survey(self._form.gains, first.plan)
        listed = self._listed(found.short, _ALL_ROUNDS)
        if listed is None:
            self.cover.causes[f"there are more than {MOST_REGIMES:,} regimes"] = None
            self._cover_short(self.cover, self._with_short_components())
            return
        self._cover_short(self.cover, listed, found)
        for family in found.families:
            self._add_family(self.cover, family, self._family(family, first))
        for attempt in later:
            if len(self.cover.families) == len(found.families):
                break
            found = self._improve(attempt, found)

    def _improve(self, attempt: Attempt, current: Survey) -> Survey:
        """Take up a plan if it settles more families before its first failure than are settled."""
        found = survey(self._form.gains, attempt.plan)
        outcomes = []
        for family in found.families:
            outcomes.append(self._family(family, attempt))
            if not isinstance(outcomes[-1], SettledFamily):
                break
        settled = sum(isinstance(each, SettledFamily) for each in outcomes)
        if settled <= len(self.cover.families):
            return current
        listed = self._listed(found.short, _ALL_ROUNDS)
        if listed is None:
            return current
        outcomes += [self._family(family, attempt) for family in found.families[len(outcomes) :]]
        better = Cover([])
        self._cover_short(better, listed, found)
        for family, outcome in zip(found.families, outcomes):
            self._add_family(better, family, outcome)
        self.cover = better
        return found

    @staticmethod
    def _add_family(cover: Cover, family: Family, outcome: _Outcome) -> None:
        if isinstance(outcome, str):
            cover.causes[outcome] = None
        elif isinstance(outcome, Target | Pair):
            cover.missed[outcome] = None
            cover.targets.add(outcome)
        else:
            cover.unsettled.remove(family.with_turns)
            cover.families.append(outcome)
            cover.regimes += len(outcome.regimes)
            cover.targets.update(target for _, targets in outcome.regimes for target in targets)

    def _listed(self, cones: Iterable[Cone], rounds: int) -> list[Regime | Cone] | None:
        """None if there are too many."""
        listed: list[Regime | Cone] = []
        try:
            for cone in cones:
                for each in short_regimes(self._form.gains, cone, self._form.limits, rounds):
                    listed.append(each)
                    if len(listed) > MOST_REGIMES:
                        return None
        except LimitError:
            return None
        return listed

    def _with_short_components(self) -> list[Regime | Cone]:
        """The balanced regimes, and those whose runs end within as many rounds as fit."""
        allowed = self._form.gains.allowed()
        self.cover.extra = list(level_cones(self._form.gains))
        level = self._listed(self.cover.extra, _ALL_ROUNDS) or []
        best: list[Regime | Cone] = list(allowed)
        for rounds in range(1, _ALL_ROUNDS):
            listed = self._listed(allowed, rounds)
            if listed is None:
                break
            best = listed
        return [*best, *level]

    def _targets(self, regime: Regime) -> list[Target]:
        return targets_of(regime, self._form.weights, self._directions)

    def _search_small_targets(self, regimes: Iterable[Regime]) -> None:
        """Small networks teach the schemes that long ones repeat, and show a loose face early."""
        targets = {target for regime in regimes for target in self._targets(regime)}
        with suppress(OutOfTime), time_limit(_FOR_THE_SEARCH * seconds_left()):
            for done, target in enumerate(sorted(targets, key=lambda each: each.size)):
                announce(f"Searching for schemes: ray {done + 1} of {len(targets)}")
                self._is_found(target)
            return
        self.timed_out = True
        self._failures = _FAILURES_BEFORE_NO_SEARCH

    def _is_found(self, target: Target) -> bool:
        if target not in self._found:
            self._found[target] = self._searched(target, Setting(), 1)
            if not self._found[target] and self._failures <= _FAILURES_BEFORE_HASTE:
                self._insist(target)
                self._failures -= bool(self._search.solved(target, Setting()))
        if not self._found[target]:
            self._found[target] = bool(self._search.solved(target, Setting()))
        return self._found[target]

    def _searched(self, target: Target | Pair, setting: Setting, efforts: int) -> bool:
        if not efforts or self._failures >= _FAILURES_BEFORE_NO_SEARCH:
            return bool(self._search.solved(target, setting))
        is_found = any(self._search.is_found(target, setting, each) for each in range(efforts))
        self._failures += not is_found and setting.family is None
        return is_found

    def _family(self, family: Family, attempt: Attempt) -> _Outcome:
        plan, efforts = attempt
        announce(f"Searching for loops of {plan.period} turns")
        form, setting = self._form, Setting(family, plan.period)
        settled: list[Settled] = []
        for regime in family_regimes(form.gains, family, form.limits, plan):
            if isinstance(regime, Cone) or len(settled) >= MOST_REGIMES:
                return "the ends of a middle fall into too many regimes"
            targets = family_targets(family, regime, form.weights, self._directions)
            if targets is None:
                return "a corner changes its kind far inside a middle"
            for target in targets:
                if not self._searched(target, setting, efforts):
                    return self._why_missed(target, setting)
            settled.append(Settled(regime, targets))
        return SettledFamily(setting, settled)

    def _why_missed(self, target: Target | Pair, setting: Setting) -> Target | Pair | str:
        base = target.base if isinstance(target, Pair) else target
        if not self._search.supply(base.gains, setting)[0].levels.has_whole_strips:
            return "one component runs through a middle more than once"
        if isinstance(target, Pair):
            return Pair(*map(_without_loops, target))
        return _without_loops(target)

    def _cover_short(
        self, cover: Cover, listed: Sequence[Regime | Cone], found: Survey | None = None
    ) -> None:
        """The survey's families start out as unsettled."""
        regimes = [each for each in listed if isinstance(each, Regime)]
        cover.unsettled += [each for each in listed if isinstance(each, Cone)]
        if found:
            if cover.unsettled:
                cover.causes["cycles turn by independent amounts"] = None
            if found.beyond:
                cover.causes["two different middles are long at once"] = None
            cover.unsettled += [*found.beyond, *(each.with_turns for each in found.families)]
        cover.waiting = [regime.cone for regime in reversed(regimes)]
        cover.regimes += len(regimes)
        self._search_small_targets(regimes)
        for regime in regimes:
            targets = self._targets(regime)
            cover.targets.update(targets)
            missed = [target for target in targets if not self._is_found(target)]
            cover.missed |= dict.fromkeys(missed)
            if not missed:
                cover.short.append(Settled(regime, targets))
            elif len(regimes) <= _MOST_REGIMES_TO_SALVAGE and not self._directions:
                parts, rest = settled_part(regime, self._form, self._search, self._is_found)
                cover.short += [Settled(part, self._targets(part)) for part in parts]
                cover.unsettled += rest
            else:
                cover.unsettled.append(regime.cone)
            cover.waiting.pop()


def _without_loops(target: Target) -> Target:
    """A family's last coordinate counts the levels in loops, which the gains include."""
    return target._replace(gains=target.gains[:-1])
