"""The ordinary bounds' region, cut by the half-planes of chains with an auxiliary variable.

Each of these convex sets is known by some faces around it and some points in it. The best point
under all the inner hulls gives the lower end, and its multipliers say what to ask each set next.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from infobounds.converse.discrete.boundary import (
    CELL_RESOLUTION,
    MOST_CELL_DIRECTIONS,
    outlining_directions,
    region_around,
)
from infobounds.converse.discrete.concave.brackets import Brackets
from infobounds.converse.discrete.covering.auxiliary_chain import AuxiliaryChain, heard_in, sent_in
from infobounds.converse.discrete.covering.independent import Independent
from infobounds.converse.solution import Kind, Solution, Support
from infobounds.converse.terms import AUXILIARY, Bound
from infobounds.maths.bitsets import without
from infobounds.maths.linear_programs.simplex import LinearProgram, Row
from infobounds.maths.optimisation.threads import one_thread
from infobounds.maths.polyhedra.region import Face, Region, dot, maximise
from infobounds.maths.rationals import (
    Vector,
    exact_vector,
    float_above,
    float_below,
    json_number,
    json_numbers,
    positive_part,
)
from infobounds.network.model import Network
from infobounds.network.optimisation.enumeration import EnumeratedChannel
from infobounds.network.optimisation.newton.optimiser import Newton
from infobounds.support.progress import announce, seconds_left

MAX_CHAINS = 40
_MOST_ROUNDS = 100
_ROWS_PER_CHAIN = 3  # of the inner program: the weak rates, the strong ones, and the shares' sum


class _Premise(NamedTuple):
    """A face of the ordinary region, or with a chain one of its half-planes."""

    face: Face
    chain: AuxiliaryChain | None = None
    slope: Fraction = Fraction(0)


class _Inner(NamedTuple):
    """The best point under all the inner hulls, and what its multipliers ask of each set."""

    value: Fraction
    rates: Vector
    direction: Vector  # for the ordinary region
    slopes: dict[AuxiliaryChain, Fraction]  # for the chains that hold the point back


class _Solved(NamedTuple):
    tolerance: float
    support: Support
    mix: list[tuple[_Premise, Fraction]]


class Auxiliary:
    kind: Kind = "bracket"

    def __init__(
        self, network: Network, bounds: Sequence[Bound], tolerance: float, independent: bool
    ) -> None:
        self._network, self._tolerance = network, tolerance
        self._bounds = [bound for bound in bounds if bound.label != AUXILIARY]
        pairs = _distinct_pairs(network, bounds)
        channel = EnumeratedChannel(network, "cells")
        self._chains = [AuxiliaryChain(channel, *pair) for pair in pairs]
        self._ordinary: Solution = (
            Independent(network, self._bounds, tolerance / 2)
            if independent
            else Brackets(network, self._bounds, "newton", Newton, tolerance / 8)
        )
        self._asked: dict[Vector, Support] = {}
        self._solved: dict[Vector, _Solved] = {}

    def support(self, weights: Vector) -> Support:
        return self._within(weights, self._tolerance)

    def achieved(self, weights: Vector) -> None:
        """Points are kept for each set by itself, so none is known without a new search."""

    def _within(self, weights: Vector, tolerance: float) -> Support:
        if weights not in self._solved or self._solved[weights].tolerance > tolerance:
            with one_thread():
                self._solved[weights] = self._solve(weights, tolerance)
        return self._solved[weights].support

    def _solve(self, weights: Vector, tolerance: float) -> _Solved:
        positive = positive_part(weights)
        self._ask_ordinary(positive)
        binding: list[AuxiliaryChain] = []
        for _ in range(_MOST_ROUNDS):
            premises = list(self._premises())
            outer = maximise(weights, [each.face for each in premises])
            inner = self._best_inner(weights, binding)
            binding = list(inner.slopes)
            gap = float_above(outer.value) - float_below(inner.value)
            announce(f"Auxiliary bounds, with a gap of {gap:.1e}")
            if gap <= tolerance or seconds_left() < 0:
                break
            if not self._ask_all(inner, float(sum(positive)), tolerance):
                break
        mix = [(premise, m) for premise, m in zip(premises, outer.multipliers) if m]
        active = tuple(dict.fromkeys(bound for premise, _ in mix for bound in premise.face.bounds))
        point = tuple(map(float_below, inner.rates))
        support = Support(
            weights, float_below(inner.value), float_above(outer.value), point, active
        )
        return _Solved(tolerance, support, mix)

    def _premises(self) -> Iterator[_Premise]:
        for each in self._asked.values():
            yield _Premise(Face(each.weights, each.upper, "", each.active))
        for chain in self._chains:
            yield from (_Premise(h.face, chain, slope) for slope, h in chain.half_planes.items())

    def _ask_ordinary(self, weights: Vector) -> bool:
        """False unless that finds a much better point."""
        if weights in self._asked:
            return False
        known = (dot(weights, exact_vector(each.point)) for each in self._asked.values())
        before = max(known, default=0)
        self._asked[weights] = self._ordinary.support(weights)
        return self._asked[weights].lower > before + self._tolerance / 8

    def _ask_all(self, inner: _Inner, size: float, tolerance: float) -> bool:
        finest = math.ceil(20 * max(size, 1) / tolerance)
        direction = tuple(each.limit_denominator(finest) for each in inner.direction)
        asked = len(self._asked)
        learnt = any(direction) and self._ask_ordinary(direction)
        slopes = {chain: slope.limit_denominator(finest) for chain, slope in inner.slopes.items()}
        share = tolerance / 3 / max(size, 1)
        # Points are cheap, and often show that a chain cuts nothing off, so cells come last.
        found = [chain.search(slope, share) for chain, slope in slopes.items()]
        if learnt or any(found):
            return True
        proved = [chain.prove(slope, share) for chain, slope in slopes.items()]
        return any(proved) or len(self._asked) > asked

    def _best_inner(self, weights: Vector, likely: Sequence[AuxiliaryChain]) -> _Inner:
        """A chain joins only once it cuts the point off: with dozens, exact pivots take seconds."""
        count, chains = len(weights), list(likely)
        while True:
            solved = self._inner_program(weights, chains)
            rates = solved.point[:count]
            left_out = (chain for chain in self._chains if chain not in chains)
            cutting = next((chain for chain in left_out if not _reaches(chain, rates)), None)
            if cutting is None:
                break
            chains.append(cutting)
        multipliers, slopes = solved.multipliers, {}
        for index, chain in enumerate(chains):
            first_row = count + 1 + _ROWS_PER_CHAIN * index
            weak, strong = multipliers[first_row], multipliers[first_row + 1]
            if weak:
                slopes[chain] = min(strong / weak, Fraction(1))
        return _Inner(solved.value, rates, multipliers[:count], slopes)

    def _inner_program(self, weights: Vector, chains: Sequence[AuxiliaryChain]) -> LinearProgram:
        """Over the rates, then each set's shares of its points. The rows go by set too."""
        count = len(weights)
        units = [[int(i == j) for j in range(count)] for i in range(count)]
        points = [exact_vector(each.point) for each in self._asked.values()]
        # For each set: its rows' loads on the rates, their limits, and its own columns.
        sets: list[tuple[Sequence[Row], Row, list[Row]]] = [
            (units, [0] * count, [[*(-x for x in point), 1] for point in points])
        ]
        sets += [(chain.loads, chain.links, _columns(chain)) for chain in chains]
        width, start = sum(len(own) for _, _, own in sets), 0
        rows: list[Row] = []
        limits: list[Fraction | int] = []
        for loads, own_limits, own in sets:
            before, after = [0] * start, [0] * (width - start - len(own))
            rows += [
                [*load, *before, *row, *after]
                for load, row in zip([*loads, [0] * count], zip(*own))
            ]
            limits += [*own_limits, 1]
            start += len(own)
        return LinearProgram([*weights, *[0] * width], rows, limits)

    def region(self, directions: Sequence[Vector]) -> Region:
        rates, tolerance = self._network.rates, max(self._tolerance, CELL_RESOLUTION / 4)

        def roughly(weights: Vector) -> Support:
            return self._within(weights, self._tolerance if weights in directions else tolerance)

        resolution = max(2 * tolerance, CELL_RESOLUTION)
        wanted = outlining_directions(
            roughly, len(rates), self._bounds, resolution, MOST_CELL_DIRECTIONS
        )
        if len(rates) > 2:  # sums alone would leave out the slopes that were found
            wanted += [p.face.weights for s in self._solved.values() for p, _ in s.mix if p.chain]
        return region_around(rates, roughly, [*wanted, *directions], self._tolerance)

    def evidence(self, directions: Sequence[Vector]) -> dict[str, Any]:
        for weights in directions:
            if weights not in self._solved:
                self.support(weights)
        solved = [self._solved[weights] for weights in directions]

        def key(premise: _Premise) -> tuple[Any, ...]:
            return premise.face.weights, premise.chain, premise.slope

        used = dict.fromkeys(key(premise) for each in solved for premise, _ in each.mix)
        order = sorted(used, key=lambda each: each[1] is not None)
        statements = [
            {
                "weights": json_numbers(each.support.weights),
                "bound": each.support.upper,
                "mix": [[order.index(key(premise)), json_number(m)] for premise, m in each.mix],
            }
            for each in solved
        ]
        return {
            "kind": AUXILIARY,
            "ordinary": self._ordinary.evidence([w for w, chain, _ in order if chain is None]),
            "planes": [chain.statement(slope) for _, chain, slope in order if chain],
            "statements": statements,
        }


def _columns(chain: AuxiliaryChain) -> list[Row]:
    """A share for each point. No slope is above 1, so rate may move from the weak side too."""
    columns: list[Row] = [[-weak, -strong, 1] for weak, strong in chain.points]
    return [*columns, [1, -1, 0]]


def _reaches(chain: AuxiliaryChain, rates: Vector) -> bool:
    """Whether the hull of the chain's points holds these rates."""
    columns = _columns(chain)
    room = [links - dot(load, rates) for load, links in zip(chain.loads, chain.links)]
    program = LinearProgram([0] * len(columns), list(zip(*columns)), [*room, 1])
    return program.status != "infeasible"


def _distinct_pairs(network: Network, bounds: Sequence[Bound]) -> list[tuple[Bound, Bound]]:
    """The two cuts of each chain with an auxiliary variable, once for all that bound alike."""
    cuts = {bound.chain[0]: bound for bound in bounds if len(bound.chain) == 1}
    pairs: dict[object, tuple[Bound, Bound]] = {}
    for small, large in (bound.chain for bound in bounds if bound.label == AUXILIARY):
        sides = [
            (cuts[s].messages, cuts[s].links, heard_in(network, s), sent_in(network, s))
            for s in (small, large)
        ]
        pairs.setdefault(
            (*sides, heard_in(network, without(large, small))), (cuts[small], cuts[large])
        )
    if len(pairs) > MAX_CHAINS:
        raise network.place.limit(
            f"--family auxiliary has {len(pairs):,} chains here; the limit is {MAX_CHAINS}. "
            "Use --family cooperation"
        )
    return list(pairs.values())
