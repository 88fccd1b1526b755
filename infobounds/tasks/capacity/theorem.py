"""The capacity region for all gains at once, on balanced and unbalanced networks."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from typing import Any

from infobounds.checking.linear.cuts import citation, cut_set_theorem, implying_faces
from infobounds.converse.by_shape import ShapeBounds
from infobounds.converse.ladder import Rung, chain_rungs, held_rung
from infobounds.maths.expressions.claims import read_assumptions
from infobounds.maths.polyhedra.region import Region, dot
from infobounds.maths.rationals import Number, Vector, describe_values, json_numbers
from infobounds.network.levels.all_gains import AllGains
from infobounds.network.levels.regimes import has_few_regimes, is_balanced
from infobounds.network.model import Network
from infobounds.reading.arguments import takes_network
from infobounds.support.defaults import DEFAULT_TIMEOUT
from infobounds.support.errors import InputError, UndecidedError
from infobounds.support.grace import GRACE_SECONDS
from infobounds.support.progress import (
    OutOfTime,
    announce,
    at_least,
    read_timeout,
    seconds_left,
    time_limit,
)
from infobounds.tasks.bound import asked_directions
from infobounds.tasks.capacity.all_gains.closed_form import ClosedForm
from infobounds.tasks.capacity.all_gains.conditions import settled_conditions
from infobounds.tasks.capacity.all_gains.covering import Cover, Covering
from infobounds.tasks.capacity.all_gains.rays import RaySearch, Setting
from infobounds.tasks.capacity.all_gains.result import CapacityTheorem, OpenPair, OpenRay
from infobounds.tasks.capacity.all_gains.targets import Pair, Target
from infobounds.tasks.capacity.all_gains.trials import planned_trials, run_trials, targets_at
from infobounds.tasks.capacity.all_gains.writing import Writing
from infobounds.tasks.capacity.finders import checked_finder
from infobounds.tasks.capacity.settling import Settling, outer_corners, steering_bounds
from infobounds.tasks.derive import GenieDeriver, derive

# Shares of the time that is left, so that there is always some for checking what was found.
_FOR_A_STRONGER_CONVERSE = 0.4
_FOR_THE_COMPARISON = 0.7  # of that
_FOR_ONE_HARD_RAY = 0.3
_FOR_THE_REGIMES = 0.5
_FOR_THE_TRIALS = 0.5

_MOST_STRENGTHENINGS = 8
_PROBES = 12  # tuples at which a loose converse is sought before any regime is listed
_EFFORTS_ON_A_HARD_RAY = 2
_MISSES_PROBED = 3
_STREAMS_WORTH_IMAGES = 3  # a smaller scheme is soon found, and its images may never be needed
_FEW_REGIMES = 100  # up to here, schemes are found even where a published theorem would do


@takes_network
def capacity_theorem(
    network: Network,
    *,
    assume: Sequence[str] = (),
    family: str | None = None,
    depth: int | None = None,
    atoms: Sequence[str] = (),
    timeout: float = DEFAULT_TIMEOUT,
    weights: Iterable[Iterable[Number]] | None = None,
) -> CapacityTheorem:
    """Derive an outer bound for all natural gains, and achieve it wherever that can be done.

    Short of a theorem, the result says under which conditions the bound is proved to be the
    capacity, and at which tuples it was tried. Any claim is ignored.

    Args:
        network: A `Network`, a bundled name or a path. Parameters that are not fixed are free.
        assume: Conditions on the free parameters.
        family, depth, atoms, timeout, weights: As in `capacity`.

    Examples:
        >>> theorem = infobounds.capacity_theorem("relay")
        >>> theorem.verdict, theorem.region
        ('capacity', ('R <= max(sd, rd)', 'R <= max(sr, sd)'))
    """
    seconds, network = read_timeout(timeout), network.with_claim(None)
    gains = AllGains(network, read_assumptions(assume, network.parameters))
    directions = asked_directions(weights, network.rates)
    if any(min(each) < 0 or not any(each) for each in directions):
        raise InputError("--weights: for all gains no weight is negative, and some is positive")
    held = held_rung(network, family, depth, atoms)
    with time_limit(seconds):
        prover = _Prover(gains, assume, directions, held)
        name = cut_set_theorem(network) if held is None or held.family == "cutset" else None
        if name is None:
            return prover.by_schemes()
        if has_few_regimes(gains, _FEW_REGIMES) and (theorem := prover.by_schemes()):
            return theorem
        return prover.by_named_theorem(name)


class _Loose(Exception):
    """A stronger converse cuts off a target."""

    def __init__(self, rung: Rung, values: Mapping[str, Fraction]) -> None:
        self.rung = rung
        self.values = values


class _Prover:
    def __init__(
        self,
        gains: AllGains,
        assume: Sequence[str],
        directions: Sequence[Vector],
        held: Rung | None,
    ) -> None:
        self._gains, self._network, self._assume = gains, gains.network, assume
        self._directions, self._held = tuple(directions), held
        self._finder = checked_finder(self._network, _STREAMS_WORTH_IMAGES)
        self._may_strengthen = held is None
        self._deriver: GenieDeriver | None = None
        self._compared: list[Mapping[str, Fraction]] = []

    def _closed_form(self, rung: Rung, directions: Sequence[Vector]) -> ClosedForm:
        announce(f"Deriving {rung.family} bounds for all gains")
        derivation = derive(
            self._network,
            family=rung.family,
            depth=rung.depth,
            assume=self._assume,
            timeout=max(seconds_left(), 1e-3),
            atoms=self._held.atoms if self._held else (),
            weights=directions or None,
        )
        return ClosedForm(derivation, rung)

    def by_named_theorem(self, name: str) -> CapacityTheorem:
        """The whole region, of which any weighted sum follows."""
        form = self._closed_form(Rung("cutset", 1), ())
        cuts = implying_faces(form.draft, form.evidence["faces"], form.evidence["assume"])
        theorem = _checked(form, {"verdict": "capacity", "theorem": name, "cuts": cuts})
        return replace(theorem, coding_theorem=citation(name))

    def by_schemes(self) -> CapacityTheorem:
        form = self._closed_form(self._held or chain_rungs(self._network)[0], self._directions)
        is_winding = self._held is None and not is_balanced(self._gains)
        if is_winding:
            form = self._with_party_bounds(form)
        steering = steering_bounds(self._network, chain_rungs(self._network)[0])
        steering = steering or ShapeBounds(self._network, form.derivation.bounds)
        self._search = RaySearch(self._gains, self._finder, steering)
        while True:
            self._form = form
            covering = Covering(form, self._directions, self._search, self._insist)
            try:
                with time_limit(_FOR_THE_REGIMES * seconds_left()):
                    if is_winding and self._may_strengthen and self._deriver is None:
                        self._probe()
                    covering.run()
            except _Loose as loose:
                stronger = self._stronger(loose)
                form = ClosedForm(stronger.derivation, stronger.rung, form.party_bounds)
            except OutOfTime:
                return self._concluded(covering.cover, timed_out=True)
            else:
                return self._concluded(covering.cover, covering.timed_out)

    def _with_party_bounds(self, form: ClosedForm) -> ClosedForm:
        """These faces matter at so few gains that no probe would show the need for them."""
        from infobounds.converse.parties.all_gains import further_faces

        with suppress(InputError, UndecidedError):  # past its limits, so keep what there is
            with time_limit(_FOR_A_STRONGER_CONVERSE * seconds_left()):
                found = further_faces(self._network, self._assume, form.region, self._directions)
            return ClosedForm(form.derivation, form.rung, found)
        return form

    def _probe(self) -> None:
        """A few tuples show most loose converses, at far less cost than unbalanced regimes."""
        _, points = planned_trials(self._form)
        targets = (
            target
            for point in sorted(points[-_PROBES:], key=sum)
            for target in targets_at(self._form, point, self._directions)
        )
        missed = (each for each in targets if not self._search.is_found(each, Setting(), 0))
        for target in islice(missed, _MISSES_PROBED):
            self._insist(target, efforts=1)

    def _insist(self, target: Target, efforts: int = _EFFORTS_ON_A_HARD_RAY) -> None:
        """Settle one target as `capacity` would. Raises _Loose if the faces should be tighter."""
        supply, factor = self._search.supply(target.gains, Setting())
        goals = target.goals(factor)

        def points(region: Region) -> list[Vector]:
            if self._search.solved(target, Setting()):
                return []
            if not target.direction:
                point = tuple(Fraction(amount) for _, amount in goals)
                return [point] if point in region else []
            return [x for x in outer_corners(region) if dot(target.direction, x) >= goals[0].amount]

        settling = Settling(supply.levels, None, self._finder)
        with suppress(OutOfTime):
            settling.run(_FOR_ONE_HARD_RAY * seconds_left(), points, efforts)
        is_cut = not points(settling.region) and not self._search.solved(target, Setting())
        values = supply.levels.network.parameters
        if self._may_strengthen and settling.faces and is_cut and values not in self._compared:
            raise _Loose(max((each.rung for each in settling.faces), key=_strength), values)

    def _stronger(self, loose: _Loose) -> ClosedForm:
        self._compared.append(loose.values)
        self._may_strengthen = len(self._compared) < _MOST_STRENGTHENINGS
        seconds = _FOR_A_STRONGER_CONVERSE * seconds_left()
        try:
            with time_limit(seconds):
                if loose.rung.depth and _strength(loose.rung) > _strength(self._form.rung):
                    return self._closed_form(loose.rung, self._directions)
                return self._with_genie_bounds(loose.values, seconds)
        except (InputError, UndecidedError):  # past its limits, so keep what there is
            self._may_strengthen = False
            return self._form

    def _with_genie_bounds(self, values: Mapping[str, Fraction], seconds: float) -> ClosedForm:
        announce(f"Deriving genie bounds for all gains, to settle {describe_values(values)}")
        tuples = []
        if self._deriver is None:  # its own samples are cheaper, and are often enough
            self._deriver = GenieDeriver.quick(self._network, self._assume, (), self._directions)
            self._compared.clear()
        elif self._form.allows(values):
            tuples.append({name: values[name] for name in self._gains.free})
        if not self._deriver.compare(tuples, _FOR_THE_COMPARISON * seconds):
            self._may_strengthen = False
        return ClosedForm(self._deriver.derivation(), Rung("genie"))

    def _concluded(self, cover: Cover, timed_out: bool) -> CapacityTheorem:
        announce("Checking the theorem")
        form = self._form
        theorem = _converse_alone(form) if timed_out else None
        try:
            with time_limit(seconds_left() * (1 if cover.is_complete else 1 - _FOR_THE_TRIALS / 2)):
                theorem = self._with_regimes(cover)
        except OutOfTime:
            timed_out = True
            theorem = theorem or _converse_alone(form)
        theorem = replace(
            theorem,
            regimes=cover.regimes,
            rays=len(cover.targets),
            directions=self._directions,
        )
        if theorem:
            return theorem
        trials, points = planned_trials(form)
        try:
            with time_limit(_FOR_THE_TRIALS * seconds_left()):
                run_trials(trials, points, form, self._directions, self._search)
        except OutOfTime:
            timed_out = True
        rays = sorted((x for x in cover.missed if isinstance(x, Target)), key=lambda x: x.size)
        pairs = sorted((x for x in cover.missed if isinstance(x, Pair)), key=lambda x: x.base.size)
        return replace(
            theorem,
            open=tuple(map(self._open_ray, rays)),
            open_pairs=tuple(OpenPair(*map(self._open_ray, pair)) for pair in pairs),
            obstacles=tuple(cover.causes),
            evidence=trials,
            timed_out=timed_out,
        )

    def _with_regimes(self, cover: Cover) -> CapacityTheorem:
        writing = Writing(cover, self._search)
        entries = writing.entries()
        if self._directions:
            entries["weights"] = [json_numbers(each) for each in self._directions]
        conditions: list[tuple[str, ...]] = [()]
        if not cover.is_complete:
            conditions = settled_conditions(cover, self._gains.free)
            entries["holds_where"] = [list(each) for each in conditions]
        theorem = _checked(
            self._form, {"verdict": "capacity" if cover.is_complete else "gap", **entries}
        )
        return replace(theorem, schemes=writing.schemes, holds_where=tuple(conditions))

    def _open_ray(self, target: Target) -> OpenRay:
        """With the unit at 1, the gains may be fractions. With it at 0, they are a direction."""
        (*values, unit), factor = self._gains.whole(target.gains)
        gains = {name: Fraction(value, unit or 1) for name, value in zip(self._gains.free, values)}
        return OpenRay(gains, tuple(Fraction(factor * rate, unit or 1) for rate in target.rates))


def _strength(rung: Rung) -> tuple[bool, int]:
    """Every converse that is no chain gives way to the genie family's search for all gains."""
    return rung.depth is None, rung.depth or 0


def _converse_alone(form: ClosedForm) -> CapacityTheorem:
    with at_least(GRACE_SECONDS):
        return _checked(form, {"verdict": "gap", "regimes": []})


def _checked(form: ClosedForm, achievability: Mapping[str, Any]) -> CapacityTheorem:
    evidence = {**form.evidence, **achievability}
    if faults := form.draft.findings(evidence).faults:
        raise UndecidedError(f"the checker does not accept what was found: {faults[0]}")
    derivation = form.derivation
    return CapacityTheorem(
        network=form.network,
        region=form.region,
        assume=derivation.assume,
        schemes={},
        regimes=0,
        rays=0,
        open=(),
        holds_where=((),) if evidence["verdict"] == "capacity" else (),
        converse=form.rung,
        derivation=derivation,
        party_bounds=form.party_bounds,
        timed_out=False,
        _certificate=form.draft.certificate(evidence),
    )
