"""The region of a chain family whose terms have exact values."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from infobounds.converse.evidence import chain_entry
from infobounds.converse.solution import Kind, Support
from infobounds.converse.terms import Bound, named, rate_weights
from infobounds.maths.polyhedra.region import Face, Region, maximise
from infobounds.maths.rationals import Vector, json_number, json_numbers
from infobounds.network.model import Network


class Polytope:
    kind: Kind = "exact"

    def __init__(self, network: Network, tightest: Sequence[tuple[Bound, Fraction]]) -> None:
        self._network = network
        count = len(network.rates)
        self._bounds = {rate_weights(bound.messages, count): bound for bound, _ in tightest}
        self._values = [value for _, value in tightest]

    @cached_property
    def _region(self) -> Region:
        rates = self._network.rates
        kept = Region(rates, tuple(map(Face, self._bounds, self._values))).irredundant().faces
        reasons = (named(self._bounds[face.weights], self._network) for face in kept)
        faces = (Face(f.weights, f.value, str(why), (why,)) for f, why in zip(kept, reasons))
        return Region(rates, tuple(faces))

    def region(self, directions: Sequence[Vector]) -> Region:
        return self._region

    def support(self, weights: Vector) -> Support:
        faces = self._region.faces
        solved = maximise(weights, faces)
        active = tuple(face.bounds[0] for face, m in zip(faces, solved.multipliers) if m)
        return Support(weights, solved.value, solved.value, solved.point, active)

    def evidence(self, directions: Sequence[Vector]) -> dict[str, Any]:
        faces, statements = self._region.faces, []
        for weights in directions:
            solved = maximise(weights, faces)
            chains = [
                chain_entry(self._bounds[face.weights], multiplier, self._network)
                for face, multiplier in zip(faces, solved.multipliers)
                if multiplier
            ]
            statement = {"weights": json_numbers(weights), "bound": json_number(solved.value)}
            statements.append(statement | {"chains": chains})
        return {"kind": "chains", "statements": statements}
