"""Comparing a claim with a convex region that is known only through brackets."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

from infobounds.rationals import Vector
from infobounds.regions.region import Comparison, Region, dot
from infobounds.regions.simplex import LinearProgram, Row
from infobounds.regions.vertices import vertices_and_rays

if TYPE_CHECKING:
    from infobounds.discrete.brackets import Brackets

_MOST_SEPARATIONS = 60


def compare_within(brackets: Brackets, claim: Region, tolerance: float) -> Comparison | None:
    """The verdict, or None where a bracket is too wide to give one.

    "equal" allows differences up to the tolerance. The other verdicts are certain: their point
    is proved to lie in one region and not in the other.
    """
    slack, undecided = Fraction(tolerance), False
    for face in claim.faces:
        size = max(map(abs, face.weights)) or Fraction(1)
        weights, value = tuple(each / size for each in face.weights), Fraction(face.value) / size
        support = brackets.support(weights)
        if support.upper > value + slack or value < -slack:
            if dot(weights, _exact(support.point)) > value:
                return Comparison("unproven", support.point)
            undecided = True
    if undecided:
        return None
    count = len(claim.rates)
    limits = [max(Fraction(face.value), Fraction(0)) for face in claim.faces]
    corners, rays = vertices_and_rays(count, [face.weights for face in claim.faces], limits)
    for ray in rays:
        beyond = (Fraction(brackets.support(ray).upper) + max(ray)) // dot(ray, ray) + 1
        return Comparison("looser", tuple(float(beyond * each) for each in ray))
    inner = [(Fraction(0),) * count]
    for corner in sorted(corners, key=sum, reverse=True):
        inside = _is_inside(corner, brackets, inner, slack)
        if inside is False:
            return Comparison("looser", tuple(map(float, corner)))
        undecided |= inside is None
    return None if undecided else Comparison("equal")


def _exact(point: tuple[Fraction | float, ...]) -> Vector:
    return tuple(Fraction(each) for each in point)


def _is_inside(
    point: Vector, brackets: Brackets, inner: list[Vector], slack: Fraction
) -> bool | None:
    """Grow the hull of achieved points towards `point` until it is reached or cut off."""
    for _ in range(_MOST_SEPARATIONS):
        # The direction, of total weight 1, in which the point is farthest beyond the hull.
        rows: list[Row] = [[*each, -1] for each in inner]
        rows.append([1] * len(point) + [0])
        farthest = LinearProgram([*point, -1], rows, [0] * len(inner) + [1])
        if farthest.value <= slack:
            return True
        weights = tuple(each.limit_denominator(10**12) for each in farthest.point[:-1])
        height = dot(weights, point)
        known = brackets.achieved(weights)
        if known and known.value >= height - slack * 7 / 8:
            inner.append(known.point)
            continue
        support = brackets.support(weights)
        if support.upper < height - slack / 4:
            return False
        if support.lower < height - slack * 7 / 8:
            return None
        inner.append(_exact(support.point))
    return None
