"""Comparing a claim with the computed region in some directions only."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from infobounds.converse.solution import Solution
from infobounds.maths.polyhedra.region import Comparison, Face, Region, dot
from infobounds.maths.rationals import Vector, exact_vector


def compare_extents(
    solution: Solution, claim: Region, directions: Sequence[Vector], tolerance: float
) -> Comparison | None:
    """The worst verdict over the directions, or None where a bracket is too wide to give one.

    The tolerance is on each extent, with the largest weight scaled to 1.
    """
    slack, found = Fraction(tolerance), list[Comparison | None]()
    for direction in filter(any, directions):
        size = max(map(abs, direction)) if tolerance else 1
        weights = tuple(weight / size for weight in direction)
        support, claimed = solution.support(weights), claim.support(weights)
        if support.upper > claimed + slack:
            is_certain = dot(weights, exact_vector(support.point)) > claimed
            found.append(Comparison("unproven", support.point) if is_certain else None)
        elif support.lower < claimed - slack:
            beyond = Face(weights, support.upper)
            point = claim.point_outside(Region(claim.rates, (beyond,)))
            found.append(None if point is None else Comparison("looser", point))
    order = {"unproven": 0, "looser": 2}
    return min(
        found, key=lambda c: 1 if c is None else order[c.verdict], default=Comparison("equal")
    )
