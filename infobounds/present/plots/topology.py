"""A network's nodes and edges, with a chain drawn on it."""

from __future__ import annotations

from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, Patch
from matplotlib.path import Path

from infobounds.converse.chains import read_chain
from infobounds.converse.terms import named
from infobounds.maths.information.chain_bound import ChainBound
from infobounds.network.model import Network
from infobounds.present.layout import Point, along, arrows_of, least_bend, node_places
from infobounds.present.plots.canvas import FONT_SIZE, legend_below, styled
from infobounds.reading.arguments import takes_network
from infobounds.support.errors import Place
from infobounds.support.escaping import printable

MAX_NODES = 40
_MOST_EDGES_LABELLED = 24


@takes_network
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
    arrows = arrows_of(network)
    places = node_places(network, [key[:2] for key in arrows])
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
            bend = least_bend(start, end, others, (0.14 if shared else 0) * (2.2 if is_link else 1))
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
                    *along(start, end, bend, 0.33 if crossed else 0.5),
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


def _cross(a: Point, b: Point, c: Point, d: Point) -> bool:
    return len({a, b, c, d}) == 4 and bool(Path([a, b]).intersects_path(Path([c, d]), filled=False))
