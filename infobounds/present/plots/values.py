"""A region's extent against one parameter, or as a map over two."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise, product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch
from matplotlib.ticker import FixedLocator, MaxNLocator

from infobounds.converse.method import choose_method
from infobounds.converse.solution import Support
from infobounds.maths.rationals import Number, weighted_sum
from infobounds.network.model import Network
from infobounds.present.plots.canvas import (
    COLOURS,
    FILLS,
    FONT_SIZE,
    MARKERS,
    label_axes,
    legend_below,
    literal,
    styled,
)
from infobounds.reading.arguments import takes_network
from infobounds.support import fields
from infobounds.support.errors import InputError, LimitError, Place
from infobounds.tasks.bound import read_directions
from infobounds.tasks.grids.grid import Axis, Ranges, make_grid

MAX_POINTS = 20_000
_LEGEND_WIDTH = 45
_MOST_TICKS = 10


@takes_network
def plot_values(
    network: Network,
    ranges: Ranges,
    *,
    weights: Iterable[Number] | None = None,
    color: str = "value",
    feedback: str = "nf",
    family: str = "cooperation",
    depth: int | None = None,
    engine: str = "auto",
    inputs: Any = "optimized",
    tolerance: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The largest weights·R, by default the sum rate, over one or two parameters.

    `color` is "value", "active" for the bounds that bind, or "gain": the rise in the value from
    setting the `feedback` parameter to its value instead of 0, per unit of that parameter.
    """
    fields.choice(color, Place("--color"), "colouring", ("value", "active", "gain"))
    if len(ranges) not in (1, 2):
        raise InputError(f"a plot takes one --range or two, not {len(ranges)}")
    if color == "active" and family == "genie":
        raise InputError("--color active names chains, which --family genie has none of")
    grid = make_grid(network, None, ranges)
    if grid.size > MAX_POINTS:
        raise LimitError(
            f"a plot of {grid.size:,} points; the limit is {MAX_POINTS:,}. Use `sweep`"
        )
    axes = [next(axis for axis in grid.axes if axis.name == name) for name in ranges]
    direction = read_directions(None if weights is None else [weights], network.rates)[-1]
    method = choose_method(network, family, depth, engine, inputs, tolerance)
    bounds = method.bounds(network)

    def support(at: Network) -> Support:
        return method.solve(at, bounds).support(direction)

    points = product(*(axis.values() for axis in axes))
    networks = [network.with_parameters(**dict(zip(ranges, point))) for point in points]
    supports = list(map(support, networks))
    values = [float(each.upper) for each in supports]
    total = weighted_sum(direction, network.rates)
    fixed = "uniform" if str(method.inputs) == "uniform" else "given"
    what = "bound on" if method.kind != "evaluation" else f"{fixed} inputs, no bound:"
    label = f"{what} {total} ({network.unit}/use)"
    if color == "gain":
        fields.choice(feedback, Place("--feedback"), "parameter", network.parameters)
        without = (support(at.with_parameters(**{feedback: 0})).upper for at in networks)
        costs = (float(at.parameters[feedback]) or np.nan for at in networks)
        values = [(value - float(base)) / cost for value, base, cost in zip(values, without, costs)]
        label = f"net gain in {total} per unit of {feedback}"
    kinds = _kinds(supports) if color == "active" else None
    with styled(ax) as ax:
        if len(axes) == 1:
            _draw_curve(ax, axes[0], values, kinds)
            label_axes(ax, axes[0].name, label)
        elif kinds:
            _draw_kinds(ax, axes, kinds)
            label_axes(ax, axes[0].name, axes[1].name, f"what limits {total}")
        else:
            _draw_map(ax, axes, values, label)
            label_axes(ax, axes[0].name, axes[1].name)
        if network.scope:
            ax.title.set(**literal(", ".join(filter(None, [ax.get_title(), network.scope]))))
        for ticks, axis in zip((ax.xaxis, ax.yaxis), axes):
            whole = all(each.denominator == 1 for each in (axis.step, *axis.uneven))
            ticks.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole))
            if 0 < len(axis.uneven) <= _MOST_TICKS:  # nothing was computed between them
                ticks.set_major_locator(FixedLocator([float(each) for each in axis.uneven]))
    return ax


def _kinds(supports: Sequence[Support]) -> list[str]:
    kinds = [" + ".join(sorted(each.origin for each in s.active)) or "none" for s in supports]
    kinds = [kind if len(kind) <= _LEGEND_WIDTH else kind.replace(" + ", "\n+ ") for kind in kinds]
    common = dict(Counter(kinds).most_common(len(MARKERS) - 1))
    return [kind if kind in common else "others" for kind in kinds]


def _draw_curve(ax: Axes, axis: Axis, values: list[float], kinds: list[str] | None) -> None:
    xs = np.array(axis.values(), float)
    marker = "o" if axis.length <= 40 and not kinds else ""
    ax.plot(
        xs,
        values,
        color="#777777" if kinds else "black",
        linewidth=1.2,
        marker=marker,
        markersize=3,
    )
    if kinds:
        handles, names = [], list(dict.fromkeys(kinds))
        for name, marker, colour in zip(names, MARKERS, COLOURS * 2):
            own = np.array(kinds) == name
            handles += ax.plot(xs[own], np.array(values)[own], marker, color=colour, markersize=4)
        legend_below(ax, handles, names)
    ax.spines[["top", "right"]].set_visible(False)


def _edges(axis: Axis) -> list[float]:
    """Cells meet halfway between values, and the outer ones reach as far out as in."""
    values = axis.values()
    first, last = values[0], values[-1]
    inner = [(low + high) / 2 for low, high in pairwise(values)]
    if not inner:
        return [float(first - axis.step / 2), float(first + axis.step / 2)]
    return [float(each) for each in (2 * first - inner[0], *inner, 2 * last - inner[-1])]


def _draw_map(ax: Axes, axes: list[Axis], values: list[float], label: str) -> None:
    table = np.reshape(values, [axis.length for axis in axes]).T
    mesh = ax.pcolormesh(*map(_edges, axes), table, cmap="cividis_r", rasterized=table.size > 2500)
    bar = ax.figure.colorbar(mesh, ax=ax)
    bar.ax.yaxis.label.set(**literal(label))
    bar.ax.tick_params(labelsize=FONT_SIZE)


def _draw_kinds(ax: Axes, axes: list[Axis], kinds: list[str]) -> None:
    xs, ys = map(_edges, axes)
    cells = [
        [(xs[i], ys[j]), (xs[i + 1], ys[j]), (xs[i + 1], ys[j + 1]), (xs[i], ys[j + 1])]
        for i, j in product(*(range(axis.length) for axis in axes))
    ]
    handles: list[Any] = []
    names = [name for name, _ in Counter(kinds).most_common()]
    for name, (colour, hatch) in zip(names, FILLS):
        own = [cell for cell, kind in zip(cells, kinds) if kind == name]
        style: dict[str, Any] = {"facecolor": colour, "hatch": hatch, "edgecolor": "black"}
        ax.add_collection(PolyCollection(own, linewidth=0, antialiased=False, **style))
        handles.append(Patch(linewidth=0.5, **style))
    ax.set(xlim=(xs[0], xs[-1]), ylim=(ys[0], ys[-1]))
    legend_below(ax, handles, names)
