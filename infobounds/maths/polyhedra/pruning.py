"""Dropping the points and the constraints that others make needless."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from infobounds.maths.rationals import Vector

_Item = TypeVar("_Item")


def outermost(points: Sequence[Vector]) -> list[Vector]:
    """The points that no other matches or exceeds in every coordinate, in their order."""

    def is_below(point: Vector, other: Vector) -> bool:
        return point != other and all(a <= b for a, b in zip(point, other))

    return [point for point in points if not any(is_below(point, other) for other in points)]


def without_implied(
    items: Iterable[_Item], is_implied: Callable[[_Item, list[_Item]], bool]
) -> list[_Item]:
    """The distinct items, less those that the rest imply. Earlier items win ties."""
    kept: list[_Item] = []
    for item in items:
        if not is_implied(item, kept):
            kept.append(item)
    for item in kept[-2::-1]:
        if is_implied(item, [other for other in kept if other != item]):
            kept.remove(item)
    return kept
