"""A network's nodes and edges, with a chain drawn on it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, Patch
from matplotlib.path import Path

from infobounds.converse.chains import read_chain
from infobounds.converse.terms import named
from infobounds.maths.information.chain_bound import ChainBound
from infobounds.network.model import Network
from infobounds.present.plots.canvas import FONT_SIZE, legend_below, styled
from infobounds.reading.graphs import edges
from infobounds.support.errors import Place
from infobounds.support.escaping import printable

MAX_NODES = 40
_MOST_EDGES_LABELLED = 24

Point = tuple[float, float]


def plot_topology(
    network: Network, *, chain: ChainBound | str | None = None, ax: Axes | None = None
) -> Axes:
    """Solid arrows are the channel and dashed ones links.

    `chain` is a face's bound or text such as "{d1} < {d1,d2,s1}". Its sets are shaded, innermost
    darkest, and the edges that enter a set from outside are bold.
    """
    if len(network.nodes) > MAX_NODES:
        raise network.place.limit(
            f"a picture of {len(network.nodes):,} nodes; the limit is {MAX_NODES}"
        )
    if isinstance(chain, str):
        chain = named(read_chain(chain, network, Place("--chain")), network)
    sets = chain.chain if chain else ()
    depth = {n.name: sum(n.name not in group for group in sets) for n in network.nodes}
    shades = [str(0.3 + 0.55 * index / max(len(sets) - 1, 1)) for index in range(len(sets))] + ["1"]
    arrows: dict[tuple[str, str, bool], list[str]] = {}
    for sender, hearer, data in edges(network):
        if sender != hearer:
            label = str(data.get("gain", data.get("capacity", "")))
            arrows.setdefault((sender, hearer, "link" in data), []).append(label)
    places = _layout(network, [key[:2] for key in arrows])
    mutual = set()  # like edges both ways share one arrow, unless a chain tells them apart
    for sender, hearer, is_link in [] if sets else list(arrows):
        if arrows.get((hearer, sender, is_link)) == arrows.get((sender, hearer, is_link), ()):
            del arrows[hearer, sender, is_link]
            mutual.add((sender, hearer, is_link))
    with styled(ax) as ax:
        boxes = {}
        for node in network.nodes:
            lines = [node.name, *["half-duplex"] * (node.duplex == "half")]
            sent = network.known_by(node)
            wanted = network.wanted_by(node)
            lines += [
                f"{verb} {','.join(rates)}"
                for verb, rates in (("has", sent), ("wants", wanted))
                if rates
            ]
            shade = shades[depth[node.name]]
            boxes[node.name] = ax.text(
                *places[node.name],
                "\n".join(map(printable, lines)),
                ha="center",
                va="center",
                color="white" if float(shade) < 0.55 else "black",
                fontsize=FONT_SIZE - 1,
                zorder=2,
                bbox={"boxstyle": "round,pad=0.4", "facecolor": shade, "linewidth": 0.8},
            ).get_bbox_patch()
        for (sender, hearer, is_link), labels in arrows.items():
            start, end = places[sender], places[hearer]
            shared = sum({a, b} == {sender, hearer} for a, b, _ in arrows) > 1
            others = [place for name, place in places.items() if name not in (sender, hearer)]
            bend = _bend(start, end, others, (0.14 if shared else 0) * (2.2 if is_link else 1))
            enters = depth[hearer] < depth[sender]
            style: dict[str, Any] = {
                "color": "black" if enters or not sets else "#888888",
                "linewidth": 1.6 if enters else 0.8,
                "linestyle": "--" if is_link else "-",
                "arrowstyle": "<|-|>" if (sender, hearer, is_link) in mutual else "-|>",
            }
            ax.add_patch(FancyArrowPatch(
                start, end, patchA=boxes[sender], patchB=boxes[hearer],
                connectionstyle=f"arc3,rad={bend}", mutation_scale=9, zorder=3, **style,
            ))  # fmt: skip
            if any(labels) and len(arrows) <= _MOST_EDGES_LABELLED:
                crossed = any(_cross(start, end, places[a], places[b]) for a, b, _ in arrows)
                ax.text(
                    *_along(start, end, bend, 0.33 if crossed else 0.5),
                    printable(", ".join(labels)),
                    ha="center",
                    va="center",
                    fontsize=FONT_SIZE - 1,
                    zorder=4,
                    bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.8},
                )
        xs, ys = zip(*places.values())
        ax.set(xlim=(min(xs) - 0.25, max(xs) + 0.25), ylim=(min(ys) - 0.3, max(ys) + 0.3))
        ax.set_aspect("equal")
        ax.set_axis_off()
        if sets:
            handles = [
                Patch(facecolor=shade, edgecolor="black", linewidth=0.8) for shade in shades[:-1]
            ]
            legend_below(
                ax, handles, ["in T1", *(f"added in T{k + 1}" for k in range(1, len(sets)))], 0
            )
    return ax


def _layout(network: Network, arrows: Sequence[tuple[str, str]]) -> dict[str, Point]:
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


def _along(start: Point, end: Point, bend: float, share: float) -> Point:
    """A point on matplotlib's arc3 curve."""
    (x, y), (u, v) = start, end
    control = (x + u) / 2 + bend * (v - y), (y + v) / 2 - bend * (u - x)
    a, b, c = (1 - share) ** 2, 2 * share * (1 - share), share**2
    return a * x + b * control[0] + c * u, a * y + b * control[1] + c * v


def _bend(start: Point, end: Point, obstacles: Sequence[Point], least: float) -> float:
    """The least bend that keeps the arrow clear of the other nodes."""

    def clearance(bend: float) -> float:
        curve = [_along(start, end, bend, step / 12) for step in range(13)]
        return min([0.22, *(math.dist(point, other) for point in curve for other in obstacles)])

    return max((least, least + 0.22, -0.22 - least, least + 0.45, -0.45 - least), key=clearance)


def _cross(a: Point, b: Point, c: Point, d: Point) -> bool:
    return len({a, b, c, d}) == 4 and bool(Path([a, b]).intersects_path(Path([c, d]), filled=False))
