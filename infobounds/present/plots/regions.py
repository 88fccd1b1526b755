"""Rate regions, overlaid."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import cycle
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from infobounds.maths.polyhedra.distance import point_far_outside
from infobounds.maths.polyhedra.pruning import outermost
from infobounds.maths.polyhedra.region import Face, Region
from infobounds.maths.rationals import Vector, float_above
from infobounds.present.curves import is_curved
from infobounds.present.plots.canvas import COLOURS, LINES, label_axes, legend_below, styled
from infobounds.present.text import upper_text
from infobounds.reading.arguments import checks_types
from infobounds.support import fields
from infobounds.support.errors import InputError, LimitError, Place, quoted
from infobounds.support.escaping import printable
from infobounds.tasks.bound import OuterBound
from infobounds.tasks.capacity_result import Capacity
from infobounds.tasks.claims.regions import claimed_region

_MOST_CORNERS_LABELLED = 8

Drawable = Capacity | OuterBound | Region


@checks_types
def plot_regions(
    regions: Drawable | Sequence[Drawable] | Mapping[str, Drawable],
    *,
    rates: Sequence[str] | None = None,
    claim: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Draw one region, or several by label, with their corners.

    Of more than two rates, `rates` picks two and the others are 0. With `claim`, the first
    bound's claim is drawn too, and a point where the two differ is marked. A `Capacity` with a
    gap is drawn as its outer and its inner region.
    """
    if isinstance(regions, Sequence):
        regions = {f"region {n}" * (len(regions) > 1): each for n, each in enumerate(regions, 1)}
    labelled = dict(regions) if isinstance(regions, Mapping) else {"": regions}
    if not 0 < len(labelled) <= len(LINES):
        raise LimitError(f"one plot holds 1 to {len(LINES)} regions, not {len(labelled)}")
    for each in labelled.values():
        if not isinstance(each, Drawable):
            raise InputError(f"regions: expected bounds, capacities or regions, not {quoted(each)}")
    first = next(iter(labelled.values()))
    names = [
        fields.choice(each, Place("--rates"), "rate", first.rates)
        for each in rates or first.rates[:2]
    ]
    if len(set(names)) != len(names) or len(names) > 2:
        raise InputError("--rates: name one rate, or two different ones")
    shapes = {
        label: _section(region, names)
        for given, each in labelled.items()
        for label, region in _with_labels(given, each).items()
    }
    claimed = None
    if claim:
        if isinstance(first, Region):
            raise InputError("a claim can be drawn beside an OuterBound, which knows its network")
        claimed = _section(claimed_region(first.network), names)
    unit = "" if isinstance(first, Region) else f" ({first.network.unit}/use)"
    scope = None if isinstance(first, Region) else first.network.scope
    with styled(ax) as ax:
        if len(names) == 1:
            _draw_bars(ax, shapes | ({"claim": claimed} if claimed else {}))
            label_axes(ax, names[0] + unit, "", scope or "")
        else:
            _draw_polygons(ax, shapes, claimed)
            others = ", ".join(rate for rate in first.rates if rate not in names)
            label_axes(
                ax,
                names[0] + unit,
                names[1] + unit,
                ", ".join(filter(None, [others and f"with {others} at 0", scope])),
            )
    return ax


def _with_labels(label: str, drawn: Drawable) -> dict[str, Region]:
    """The regions to draw, under labels that say what each is."""
    if isinstance(drawn, Capacity):
        start = f"{label}: " if label else ""
        if drawn.tolerance and drawn and not drawn.directions:
            return {f"{start}capacity region, within {drawn.tolerance:g}": drawn.region}
        if drawn.region == drawn.inner_region:
            return {f"{start}capacity region": drawn.region}
        return {f"{start}outer bound": drawn.region, f"{start}achieved": drawn.inner_region}
    if isinstance(drawn, Region):
        return {label or "outer bound": drawn}
    if not drawn.outer_bound:
        return {
            f"{label.replace('outer bound', '') or 'bounds'} (evaluated; no bound)": drawn.region
        }
    return {
        label or "outer bound" + ", independent senders" * bool(drawn.independent): drawn.region
    }


def _section(region: Region, names: Sequence[str]) -> Region:
    kept = [region.rates.index(name) for name in names]
    faces = (Face(tuple(face.weights[i] for i in kept), face.value) for face in region.faces)
    return Region(tuple(names), tuple(faces))


def _is_exact(region: Region) -> bool:
    return all(not isinstance(f.value, float) and f.value.denominator < 1000 for f in region.faces)


def _extent(regions: Sequence[Region], axis: int) -> float:
    weights = [int(index == axis) for index in range(len(regions[0].rates))]
    reaches = (float(region.support(weights)) for region in regions)
    return max((reach for reach in reaches if 1e-6 < reach < math.inf), default=1.0)


def _draw_bars(ax: Axes, shapes: Mapping[str, Region]) -> None:
    reach = _extent(list(shapes.values()), 0)
    for row, region in enumerate(shapes.values()):
        value = region.support([1])
        length, shown = min(max(float(value), 0.0), 1.1 * reach), str(value)
        if math.isfinite(value) and not _is_exact(region):
            shown = upper_text(float_above(Fraction(value)), 5)
        ax.barh(row, length, 0.5, color="#c9d7e8", edgecolor="black")
        ax.annotate(shown, (length, row), (3, 0), textcoords="offset points", va="center")
    ax.set_yticks(range(len(shapes)), list(map(printable, shapes)), parse_math=False, usetex=False)
    ax.set(xlim=(0, 1.3 * reach), ylim=(len(shapes) - 0.25, -0.75))
    ax.set_box_aspect(0.12 + 0.12 * len(shapes))


def _outline(region: Region, width: float, height: float) -> list[Vector]:
    """The corners in order, with an unbounded region cut off outside the picture."""
    one, zero = Fraction(1), Fraction(0)
    frame = Face((one, zero), 2 * width), Face((zero, one), 2 * height)
    corners = Region(region.rates, region.faces + frame).vertices()
    x, y = (sum(float(c[i]) for c in corners) / max(len(corners), 1) for i in (0, 1))
    return sorted(corners, key=lambda corner: math.atan2(corner[1] - y, corner[0] - x))


def _draw_polygons(ax: Axes, shapes: Mapping[str, Region], claimed: Region | None) -> None:
    everything = [*shapes.values(), *([claimed] if claimed else [])]
    width, height = (1.3 * _extent(everything, axis) for axis in (0, 1))
    decimals = [max(3, 2 - math.floor(math.log10(size))) for size in (width, height)]
    handles: list[Any] = []
    labels, marked = list(shapes), set[tuple[float, ...]]()
    for (label, region), line, colour in zip(shapes.items(), cycle(LINES), cycle(COLOURS)):
        corners = _outline(region, width, height)
        xs, ys = ([float(corner[i]) for corner in corners + corners[:1]] for i in (0, 1))
        ax.fill(xs, ys, color=colour, alpha=0.06, linewidth=0)
        handles += ax.plot(xs, ys, linestyle=line, color=colour, linewidth=1.4, zorder=3)
        outer = outermost(corners)
        is_exact = _is_exact(region)
        # Labels are rounded up, which would overstate what is achieved.
        is_labelled = not is_curved(region) and (is_exact or not label.endswith("achieved"))
        for corner in outer if is_labelled and len(outer) <= _MOST_CORNERS_LABELLED else []:
            _mark(ax, corner, is_exact, decimals, colour, marked)
    if claimed is not None:
        corners = _outline(claimed, width, height)
        xs, ys = ([float(corner[i]) for corner in corners + corners[:1]] for i in (0, 1))
        handles += ax.plot(xs, ys, color="#999999", linewidth=4, alpha=0.55, zorder=2)
        labels.append("claim")
        if point := _difference(everything[0], claimed):
            x, y = map(float, point)
            handles += ax.plot(
                x,
                y,
                "X",
                color="#a61c00",
                markeredgecolor="white",
                markersize=10,
                zorder=5,
                clip_on=False,
            )
            labels.append("counterexample")
            crowds = any(abs(a - x) < width / 4 and abs(b - y) < height / 20 for a, b in marked)
            _mark(
                ax,
                point,
                _is_exact(everything[0]),
                decimals,
                "#a61c00",
                marked,
                15 if crowds else 4,
            )
            width, height = max(width, 1.3 * x), max(height, 1.3 * y)
    ax.set(xlim=(0, width), ylim=(0, height))
    if 0.4 < width / height < 2.5:
        ax.set_aspect("equal")
    for axis, size in ((ax.xaxis, width), (ax.yaxis, height)):
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=size > 2))
    ax.spines[["top", "right"]].set_visible(False)
    legend_below(ax, handles, labels)


def _difference(computed: Region, claimed: Region) -> Vector | None:
    """A point in one region and not in the other; for brackets, by more than a line's width."""
    is_bracket = any(isinstance(face.value, float) for face in computed.faces)
    slack = Fraction(is_bracket, 1000)
    unproven = point_far_outside(computed, claimed, slack)
    return unproven or point_far_outside(claimed, computed, slack)


def _mark(
    ax: Axes,
    point: Vector,
    exact: bool,
    decimals: Sequence[int],
    colour: str,
    marked: set[tuple[float, ...]],
    rise: int = 4,
) -> None:
    x, y = (round(float(each), places + 1) for each, places in zip(point, decimals))
    if (x, y) not in marked:
        marked.add((x, y))
        # A corner's label is read as a bound, so it is rounded up.
        text = ", ".join(map(str, point) if exact else map(_rounded_up, point, decimals))
        ax.plot(x, y, "o", color=colour, markersize=3.5, zorder=4, clip_on=False)
        ax.annotate(f"({text})", (x, y), (4, rise), textcoords="offset points", color=colour)


def _rounded_up(value: Fraction, decimals: int) -> str:
    return f"{Decimal(math.ceil(value * 10**decimals)).scaleb(-decimals).normalize():f}"
