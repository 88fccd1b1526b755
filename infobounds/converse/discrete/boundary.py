"""Choosing the directions that trace a convex region of two rates."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from itertools import pairwise

from infobounds.converse.solution import Support
from infobounds.maths.rationals import Vector

_ONE, _ZERO = Fraction(1), Fraction(0)


def trace_boundary(
    support: Callable[[Vector], Support], resolution: float, budget: int
) -> list[Vector]:
    """Directions, simplest first, whose faces come within `resolution` of the region.

    Between two neighbouring directions the boundary lies inside their faces' corner and outside
    the chord of their achieved points. The widest such gap is split until the budget runs out.
    """

    @cache
    def split(left: Vector, right: Vector) -> tuple[float, Vector]:
        return _gap_and_normal(support(left), support(right))

    directions: list[Vector] = [(_ONE, _ZERO), (_ONE, _ONE), (_ZERO, _ONE)]
    while len(directions) < budget:
        gap, normal = max(split(*pair) for pair in pairwise(directions))
        if gap <= resolution:
            break
        directions = sorted([*directions, normal], key=lambda w: w[1] / sum(w))
    return sorted(directions, key=lambda w: (max(x.denominator for x in w), sum(w), w[1]))


def _gap_and_normal(left: Support, right: Support) -> tuple[float, Vector]:
    (a, b), (c, d) = left.weights, right.weights
    first, second = Fraction(left.upper), Fraction(right.upper)
    corner = [float(x / (a * d - b * c)) for x in (first * d - second * b, a * second - c * first)]
    start, end = ([float(x) for x in each.point] for each in (left, right))
    normal = max(end[1] - start[1], 0.0), max(start[0] - end[0], 0.0)
    low, high = b / (a + b), d / (c + d)
    share = (low + high) / 2
    if sum(normal) > 0 and low < normal[1] / sum(normal) < high:
        exact, margin = Fraction(normal[1] / sum(normal)), (high - low) / 1000
        simple = (exact.limit_denominator(2**bits) for bits in range(1, 64))
        share = next((s for s in simple if abs(s - exact) <= margin and low < s < high), share)
    weights = (1 - share) / max(share, 1 - share), share / max(share, 1 - share)
    heights = (sum(float(w) * (x - y) for w, x, y in zip(weights, corner, p)) for p in (start, end))
    return min(heights) / math.hypot(*weights), weights
