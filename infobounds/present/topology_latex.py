"""A network's nodes and arrows in LaTeX's own picture environment, which needs no package."""

from __future__ import annotations

import math
from collections.abc import Iterator

from infobounds.maths.expressions.exact import evaluate
from infobounds.maths.expressions.parser import parse
from infobounds.network.model import Network
from infobounds.present.latex_math import expression_latex
from infobounds.present.layout import (
    Point,
    along,
    arrows_of,
    label_places,
    least_bend,
    moved,
    node_places,
)
from infobounds.support.errors import Place
from infobounds.support.escaping import latex_text
from infobounds.tasks.subjects import fixed_values

_POINTS = 105  # in one unit of the layout
_BOX = (0.19, 0.075)  # half of a node's width and height
_STEPS = 100
_LONGEST_NAME = 8


def topology_latex(network: Network) -> Iterator[str]:
    """Links are dotted. An arrow whose gains are all fixed at 0 is left out."""
    fixed, arrows = fixed_values(network), {}
    for key, labels in arrows_of(network).items():
        gains = [parse(label, Place(), quiet=True) for label in labels]
        if shown := [g for g in gains if not g.names() <= fixed.keys() or evaluate(g, fixed)]:
            arrows[key] = ", ".join(map(expression_latex, shown))
    places = node_places(network, [key[:2] for key in arrows])
    xs, ys = zip(*places.values())
    corner = min(xs) - 0.25, min(ys) - 0.3
    size = max(xs) + 0.25 - corner[0], max(ys) + 0.3 - corner[1]
    yield rf"\setlength{{\unitlength}}{{{_POINTS}pt}}"
    yield rf"\begin{{picture}}{_pair(size)}{_pair(corner)}"
    for name, (x, y) in places.items():
        text = latex_text(name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + ".")
        box = _pair((2 * _BOX[0], 2 * _BOX[1]))
        yield rf"\put{_pair((x - _BOX[0], y - _BOX[1]))}{{\framebox{box}{{\footnotesize {text}}}}}"
    curves = []
    for sender, hearer, is_link in arrows:
        start, end = places[sender], places[hearer]
        shared = sum({a, b} == {sender, hearer} for a, b, _ in arrows) > 1
        others = [place for name, place in places.items() if name not in (sender, hearer)]
        bend = least_bend(start, end, others, 0.14 * shared * (2.2 if is_link else 1))
        curves.append(_between_boxes(start, end, bend))
        yield from _arrow(curves[-1], is_link)
    for place, label in zip(label_places(curves, 0.075), arrows.values()):
        yield rf"\put{_pair(place)}{{\makebox(0,0){{$\scriptstyle {label}$}}}}"
    yield r"\end{picture}"


def _between_boxes(start: Point, end: Point, bend: float) -> list[Point]:
    def is_clear(point: Point) -> bool:
        return all(
            abs(point[0] - x) > _BOX[0] + 0.01 or abs(point[1] - y) > _BOX[1] + 0.01
            for x, y in (start, end)
        )

    whole = [along(start, end, bend, step / _STEPS) for step in range(_STEPS + 1)]
    clear = list(filter(is_clear, whole))
    return clear if len(clear) > 2 else whole


def _arrow(curve: list[Point], is_link: bool) -> Iterator[str]:
    first, middle, tip = curve[0], curve[len(curve) // 2], curve[-1]
    control = (2 * middle[0] - (first[0] + tip[0]) / 2, 2 * middle[1] - (first[1] + tip[1]) / 2)
    dots = f"[{round(30 * math.dist(first, tip)) + 2}]" if is_link else ""
    yield rf"\qbezier{dots}{_pair(first)}{_pair(control)}{_pair(tip)}"
    heading = math.atan2(tip[1] - curve[-3][1], tip[0] - curve[-3][0])
    for side in (-0.35, 0.35):
        barb = moved(tip, heading + side, -0.06)
        yield rf"\qbezier{_pair(barb)}{_pair(barb)}{_pair(tip)}"


def _pair(point: Point) -> str:
    return f"({point[0]:.3f},{point[1]:.3f})"
