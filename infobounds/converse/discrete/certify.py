"""From an optimiser's candidate to a bracket that holds in exact arithmetic."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from infobounds.converse.discrete.program import ROUNDING, Candidate, Program
from infobounds.converse.faces import tightest
from infobounds.converse.terms import rate_weights
from infobounds.maths.polyhedra.region import Face
from infobounds.maths.rationals import Vector, float_above
from infobounds.network.tables import Floats

_LEAST_REFERENCE = 1e-200


class UpperProof(NamedTuple):
    """weights·R <= value, by these multipliers of bounds and reference masses of terms' cells."""

    value: float
    multipliers: Mapping[int, float]
    references: Mapping[int, Floats]


def achieved_faces(program: Program, distribution: Floats) -> list[Face]:
    """Faces, rounded down, of the rates that satisfy every bound at this distribution."""
    # The sums over joint inputs err relatively, which moves a conditional entropy as little.
    summing = 4 * ROUNDING * (program.channel.count + 4)
    values = {}
    for matrix, gradient in zip(program.terms, program.gradients(distribution)):
        error = matrix.gradient_error(gradient) + summing * (abs(gradient) + 1)
        units = float(distribution @ (gradient - error)) / program.channel.nats_per_unit
        values[matrix.term] = Fraction(max(units, 0.0))
    capacities = [lower for lower, _ in program.capacities]
    rates = program.rates.shape[1]
    return [
        Face(rate_weights(bound.messages, rates), value)
        for bound, value in tightest(program.bounds, values, capacities)
    ]


def prove_upper(
    program: Program, weights: Vector, candidate: Candidate, cutoff: float
) -> UpperProof:
    """The bound that the multipliers above `cutoff` times the largest give, rounded up."""
    multipliers = _covering(program, weights, candidate.multipliers, cutoff)
    shares: dict[int, float] = {}
    for index, multiplier in multipliers.items():
        for term in program.bounds[index].terms:
            position = program.term_index[term]
            shares[position] = shares.get(position, 0.0) + multiplier
    total, references = np.zeros(program.channel.count), {}
    summing = 2 * ROUNDING * (len(multipliers) + len(shares) + 4)
    for position, share in shares.items():
        matrix = program.terms[position]
        masses = candidate.references.get(position)
        masses = matrix.masses(candidate.distribution) if masses is None else masses
        references[position] = np.maximum(matrix.conditional(masses), _LEAST_REFERENCE)
        gradient = matrix.gradient(matrix.conditional(references[position]))
        total += share * (gradient + matrix.gradient_error(gradient) + summing * abs(gradient))
    value = Fraction(float(total.max()) / program.channel.nats_per_unit)
    for index, multiplier in multipliers.items():
        value += Fraction(multiplier) * program.link_total(program.bounds[index])
    return UpperProof(float_above(value), multipliers, references)


def _covering(
    program: Program, weights: Vector, multipliers: Floats, cutoff: float
) -> dict[int, float]:
    """Multipliers near the given ones whose mix of rates is at least `weights`, exactly."""
    chosen = np.flatnonzero(multipliers > cutoff * multipliers.max()).tolist()
    exact = {index: Fraction(float(multipliers[index])) for index in chosen}

    def cover(rate: int) -> Fraction:
        return sum((m for index, m in exact.items() if program.rates[index, rate]), Fraction(0))

    wanted = {rate: weight for rate, weight in enumerate(weights) if weight > 0}
    for rate, weight in wanted.items():
        if not cover(rate):
            exact[int((program.rates[:, rate] * (1 + multipliers)).argmax())] = weight
    scale = max((weight / cover(rate) for rate, weight in wanted.items()), default=0)
    return {index: float_above(m * scale) for index, m in sorted(exact.items()) if scale}
