"""Where a network's nodes and arrows go, in a picture of any kind."""

from __future__ import annotations

import math
from collections.abc import Sequence

from infobounds.network.model import Network
from infobounds.reading.graphs import edges

Point = tuple[float, float]

_ENOUGH_ROOM = 0.18


def arrows_of(network: Network) -> dict[tuple[str, str, bool], list[str]]:
    """The gains or capacities from each node to each other, and whether they are links."""
    arrows: dict[tuple[str, str, bool], list[str]] = {}
    for sender, hearer, data in edges(network):
        if sender != hearer:
            label = str(data.get("gain", data.get("capacity", "")))
            arrows.setdefault((sender, hearer, "link" in data), []).append(label)
    return arrows


def node_places(network: Network, arrows: Sequence[tuple[str, str]]) -> dict[str, Point]:
    """Sources on the left and destinations on the right; a circle if a node is both."""
    names = [node.name for node in network.nodes]
    sources = {name for message in network.messages for name in message.sources}
    sinks = {name for message in network.messages for name in message.destinations}
    if sources & sinks or len(names) > 12:
        ring = [name for name in names if name in sources | sinks]
        ring = ring if len(ring) == len(names) - 1 else names
        angles = {
            name: math.pi * (2 * index + 1 - len(ring) % 2) / len(ring)
            for index, name in enumerate(ring)
        }
        around = {
            name: (-1.2 * math.sin(angle), 0.9 * math.cos(angle)) for name, angle in angles.items()
        }
        return dict.fromkeys(names, (0.0, 0.0)) | around
    hops = dict.fromkeys(sources, 0)
    for step in range(len(names)):
        hops |= {
            b: step + 1
            for a, b in arrows
            if hops.get(a) == step and b not in hops and b not in sinks
        }
    hops = {name: hops.get(name, 1) for name in names if name not in sinks}
    last = max(hops.values()) + 1
    columns = [[name for name in names if hops.get(name, last) == k] for k in range(last + 1)]
    if len(columns) == len(names) > 2 and any(a in sources and b in sinks for a, b in arrows):
        return {c[0]: (2.4 * k / last, 0.8 * (0 < k < last)) for k, c in enumerate(columns) if c}
    return {
        name: (2.4 * k / last, 0.8 - 1.6 * row / (len(column) - 1) if len(column) > 1 else 0.0)
        for k, column in enumerate(columns)
        for row, name in enumerate(column)
    }


def along(start: Point, end: Point, bend: float, share: float) -> Point:
    """A point on matplotlib's arc3 curve."""
    (x, y), (u, v) = start, end
    control = (x + u) / 2 + bend * (v - y), (y + v) / 2 - bend * (u - x)
    a, b, c = (1 - share) ** 2, 2 * share * (1 - share), share**2
    return a * x + b * control[0] + c * u, a * y + b * control[1] + c * v


def least_bend(start: Point, end: Point, obstacles: Sequence[Point], least: float) -> float:
    """The least bend that keeps the arrow clear of the other nodes."""

    def clearance(bend: float) -> float:
        curve = [along(start, end, bend, step / 12) for step in range(13)]
        return min([0.22, *(math.dist(point, other) for point in curve for other in obstacles)])

    return max((least, least + 0.22, -0.22 - least, least + 0.45, -0.45 - least), key=clearance)


def label_places(curves: Sequence[Sequence[Point]], offset: float) -> list[Point]:
    """A place for each curve's label, `offset` to its side and far from all else."""
    places: list[Point] = []
    for curve in curves:
        others = [point for other in curves if other is not curve for point in other[::2]]
        options = []
        for index in range(len(curve) // 4, len(curve) * 3 // 4 + 1):
            (x, y), (u, v) = curve[index], curve[max(index - 1, 0)]
            heading = math.atan2(y - v, x - u)
            for side in (-1, 1):
                place = moved((x, y), heading + side * math.pi / 2, offset)
                room = min((math.dist(place, each) for each in others + places), default=math.inf)
                options.append((min(room, _ENOUGH_ROOM), -abs(2 * index - len(curve)), place))
        places.append(max(options)[-1])
    return places


def moved(point: Point, angle: float, distance: float) -> Point:
    return point[0] + distance * math.cos(angle), point[1] + distance * math.sin(angle)
