"""Vertices of a polyhedron in the non-negative orthant, by the double description method."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from infobounds.maths.polyhedra.simplex import Row
from infobounds.maths.rationals import Vector, integer_multiple
from infobounds.support.errors import LimitError

MAX_VERTICES = 5000


class _Ray(NamedTuple):
    """An extreme ray of the cone of (x, t) with rows·x <= t·limits; t > 0 marks a vertex."""

    coordinates: tuple[int, ...]
    tight: int  # a bit for each constraint that it meets with equality


def vertices_and_rays(
    size: int, rows: Sequence[Row], limits: Row
) -> tuple[list[Vector], list[Vector]]:
    """The vertices and the extreme directions of {x >= 0: rows·x <= limits}, each sorted."""
    axes = range(size + 1)
    rays = [_Ray(tuple(int(i == j) for j in axes), (2 << size) - 1 - (1 << i)) for i in axes]
    for index, (row, limit) in enumerate(zip(rows, limits), size + 1):
        rays = _cut(rays, integer_multiple([*row, -limit])[0], 1 << index)
    points: tuple[list[Vector], list[Vector]] = [], []
    for (*coordinates, scale), _ in rays:
        points[scale == 0].append(tuple(Fraction(each, scale or 1) for each in coordinates))
    return sorted(points[0]), sorted(points[1]) if points[0] else []


def _cut(rays: list[_Ray], normal: list[int], bit: int) -> list[_Ray]:
    heights = [(sum(a * b for a, b in zip(normal, ray.coordinates)), ray) for ray in rays]
    kept = [ray if height else ray._replace(tight=ray.tight | bit) for height, ray in heights]
    kept = [ray for ray, (height, _) in zip(kept, heights) if height <= 0]
    inside = [(height, ray) for height, ray in heights if height < 0]
    for above, outer in ((height, ray) for height, ray in heights if height > 0):
        for below, inner in inside:
            shared = outer.tight & inner.tight
            if shared.bit_count() < len(normal) - 2:
                continue
            if sum(ray.tight & shared == shared for ray in rays) > 2:
                continue  # not neighbours
            mixed = [above * a - below * b for a, b in zip(inner.coordinates, outer.coordinates)]
            divisor = math.gcd(*mixed)
            kept.append(_Ray(tuple(each // divisor for each in mixed), shared | bit))
        if len(kept) > MAX_VERTICES:
            raise LimitError(f"the region has too many vertices; the limit is {MAX_VERTICES:,}")
    return kept
