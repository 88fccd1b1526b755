"""Certified brackets on a region's extent, from either optimiser."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from infobounds.converse.discrete.boundary import outlining_directions, region_around
from infobounds.converse.discrete.certify import UpperProof, achieved_faces, prove_upper
from infobounds.converse.discrete.enumeration import EnumeratedChannel
from infobounds.converse.discrete.program import Candidate, Optimiser, Program, one_thread
from infobounds.converse.evidence import chain_entry
from infobounds.converse.solution import Kind, Support, read_only
from infobounds.converse.terms import Bound, named
from infobounds.maths.polyhedra.region import Face, Region, maximise
from infobounds.maths.rationals import Vector, float_below, json_numbers
from infobounds.network.model import Network
from infobounds.network.modes import Mode, slots
from infobounds.network.tables import Floats
from infobounds.support.progress import OutOfTime

_ACTIVE_SHARE = 1e-4
_MOST_DIRECTIONS = 300
_TRACING_WORK = 2 * 10**7  # outcomes times directions
_RESOLUTION = 1e-4


class Achieved(NamedTuple):
    """A rate point that satisfies every bound at one distribution."""

    value: Fraction
    point: Vector
    distribution: Floats


class Brackets:
    kind: Kind = "bracket"

    def __init__(
        self,
        network: Network,
        bounds: Sequence[Bound],
        engine: str,
        optimiser: type[Optimiser],
        tolerance: float,
    ) -> None:
        self._network, self._tolerance = network, tolerance
        self._program = Program(EnumeratedChannel(network, engine), bounds)
        self._optimiser = optimiser(self._program)
        self._solved: dict[Vector, tuple[Support, UpperProof]] = {}
        self._visited: list[tuple[list[Face], Floats]] = []

    def support(self, weights: Vector) -> Support:
        if weights not in self._solved:
            with one_thread():
                self._solved[weights] = self._solve(weights)
        return self._solved[weights][0]

    def achieved(self, weights: Vector) -> Achieved | None:
        """The best point at the distributions found so far, with no new optimisation."""
        found = (_best_point(weights, *each) for each in self._visited[-20:])
        return max(found, key=lambda each: each.value, default=None)

    def masses(self, weights: Vector) -> dict[Mode, Sequence[Fraction | float]]:
        """The best distribution in a direction, by mode. It meets any costs exactly."""
        self.support(weights)
        program, best = self._program, self.achieved(weights)
        assert best is not None
        costs, found = program.costs, best.distribution
        masses = costs.met_exactly(found) if costs.names else found.tolist()
        return {mode: masses[rows] for mode, rows in zip(program.modes, program.rows)}

    def _solve(self, weights: Vector) -> tuple[Support, UpperProof]:
        program, count = self._program, self._program.count
        size = float(max(*weights, Fraction(0))) or 1.0
        direction = np.maximum(np.array(weights, float), 0) / size
        gap = self._tolerance * program.channel.nats_per_unit / size / 2
        fallback = Candidate(np.full(count, 1 / count), np.zeros(len(program.bounds)), {})
        found = self._in_time(direction, gap) if direction.any() else ()
        best: Achieved | None = None
        proof: UpperProof | None = None
        for candidate in chain(found, [fallback]):
            allowed = program.costs.met(candidate.distribution)
            faces = achieved_faces(program, allowed)
            reached = _best_point(weights, faces, allowed)
            if best is None or reached.value > best.value:
                best, best_faces = reached, faces
            lower = float_below(best.value)
            for cutoff in (_ACTIVE_SHARE, 0):
                if proof is None or proof.value - lower > self._tolerance:
                    attempt = prove_upper(program, weights, candidate, cutoff)
                    proof = attempt if proof is None or attempt.value < proof.value else proof
            if proof and proof.value - lower <= self._tolerance:
                break
        assert best is not None and proof is not None
        self._visited.append((best_faces, best.distribution))
        largest = max(proof.multipliers.values(), default=0)
        active = [index for index, m in proof.multipliers.items() if m > _ACTIVE_SHARE * largest]
        support = Support(
            weights,
            lower,
            proof.value,
            tuple(map(float_below, best.point)),
            tuple(named(program.original(program.bounds[i]), self._network) for i in active),
            *self._laid_out(best.distribution),
        )
        return support, proof

    def _in_time(self, direction: Floats, gap: float) -> Iterator[Candidate]:
        with suppress(OutOfTime):
            yield from self._optimiser.candidates(direction, gap)

    def _laid_out(self, distribution: Floats) -> tuple[Any, ...]:
        """The distribution with an axis for each input; any schedule, and each slot's own."""
        program, sizes = self._program, self._program.channel.sizes
        if not self._network.half_duplex:
            return (read_only(distribution.reshape(sizes)),)
        masses = np.zeros((len(program.modes), program.channel.count))
        for own, channel, rows in zip(masses, program.channels, program.rows):
            own[channel.positions] = distribution[rows]
        shares = masses.sum(axis=1).tolist()
        return (
            read_only(masses.sum(axis=0).reshape(sizes)),
            slots(self._network, dict(zip(program.modes, shares))),
            tuple(
                read_only((p / share).reshape(sizes)) for p, share in zip(masses, shares) if share
            ),
        )

    def _mode_entry(self, term: int) -> dict[str, list[str]]:
        mode = self._program.modes[self._program.terms[term].term.mode]
        return {"sending": sorted(mode)} if self._network.half_duplex else {}

    def region(self, directions: Sequence[Vector]) -> Region:
        rates = self._network.rates
        budget = min(_MOST_DIRECTIONS, max(8, _TRACING_WORK // max(self._program.entries, 1)))
        resolution, bounds = max(self._tolerance * 2, _RESOLUTION), self._program.bounds
        wanted = outlining_directions(self.support, len(rates), bounds, resolution, budget)
        return region_around(rates, self.support, [*wanted, *directions], self._tolerance)

    def evidence(self, directions: Sequence[Vector]) -> dict[str, Any]:
        program = self._program
        supports = [self.support(weights) for weights in directions]
        proofs = [self._solved[weights][1] for weights in directions]
        # A linear network's bounds are checked by ranks, which need no reference distributions.
        is_discrete = self._network.model == "discrete"
        used = sorted({term for proof in proofs for term in proof.references if is_discrete})
        statements = [
            {
                "weights": json_numbers(support.weights),
                "bound": proof.value,
                "chains": [
                    chain_entry(program.bounds[index], multiplier, self._network)
                    for index, multiplier in proof.multipliers.items()
                ],
                "references": [
                    {"term": used.index(term), "masses": masses.tolist()} | self._mode_entry(term)
                    for term, masses in proof.references.items()
                    if is_discrete
                ],
            }
            | ({"prices": dict(proof.prices)} if proof.prices else {})
            for support, proof in zip(supports, proofs)
        ]
        matrices = (program.terms[term] for term in used)
        terms = [each.to_dict(program.channels[each.term.mode]) for each in matrices]
        return {"kind": "chains", "terms": terms, "statements": statements}


def _best_point(weights: Vector, faces: list[Face], distribution: Floats) -> Achieved:
    solved = maximise(weights, faces)
    return Achieved(solved.value, solved.point, distribution)
