"""The bounds at one input distribution. In general this is not an outer bound."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from infobounds.converse.discrete.entropies import term_values
from infobounds.converse.discrete.enumeration import EnumeratedChannel
from infobounds.converse.faces import distinct_terms, tightest
from infobounds.converse.polytope import Polytope
from infobounds.converse.solution import Kind, Support, read_only
from infobounds.converse.terms import Bound
from infobounds.maths.polyhedra.region import Region
from infobounds.maths.rationals import Vector
from infobounds.network.model import Network
from infobounds.reading.distributions import read_distribution
from infobounds.support.errors import InputError

_FLOAT_NOISE = 1e-12


class Evaluation:
    kind: Kind = "evaluation"

    def __init__(self, network: Network, bounds: Sequence[Bound], inputs: Any) -> None:
        channel, terms = EnumeratedChannel(network, "dit"), distinct_terms(bounds)
        distribution = read_distribution(inputs, network.inputs, channel.sizes)
        values = dict(zip(terms, map(Fraction, term_values(channel, terms, distribution))))
        capacities = [lower for lower, _ in network.capacity_enclosures()]
        self._polytope = Polytope(network, tightest(bounds, values, capacities))
        self._distribution = read_only(distribution.reshape(channel.sizes))

    def support(self, weights: Vector) -> Support:
        exact = self._polytope.support(weights)
        value, point = float(exact.upper), tuple(map(float, exact.point))
        return Support(weights, value, value, point, exact.active, self._distribution)

    def region(self, directions: Sequence[Vector]) -> Region:
        region = self._polytope.region(directions).irredundant(slack=_FLOAT_NOISE)
        return Region(region.rates, tuple(replace(f, value=float(f.value)) for f in region.faces))

    def evidence(self, directions: Sequence[Vector]) -> dict[str, Any]:
        raise InputError(
            "an evaluation at one input distribution is no outer bound, so it has no certificate; "
            "leave out --inputs and --engine dit"
        )
