"""Packing small schemes into a network's components, by an exact linear program."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from infobounds.achievability.search.designs import Design
from infobounds.maths.polyhedra.simplex import LinearProgram, Row
from infobounds.maths.rationals import Vector
from infobounds.network.shapes import Shape

Stock = Mapping[Shape, Fraction | int]  # how many components of each shape one use has
Packing = dict[Design, Fraction]  # how many of each design run in one use


class Prices(NamedTuple):
    """The dual solution: only a design whose streams are worth more than its pieces can help."""

    shapes: Mapping[Shape, Fraction]
    streams: Vector


def pack_towards(point: Vector, stock: Stock, designs: Sequence[Design]) -> Packing | Prices:
    """A packing with at least these rates, or the prices that show that these designs have none."""
    rows, limits = _room(stock, designs)
    rows = [[*row, 0] for row in rows]
    # The last unknown is the share of the point that is reached.
    rows += [[*(-each.yields[m] for each in designs), rate] for m, rate in enumerate(point)]
    share = [0] * len(designs) + [1]
    solved = LinearProgram(share, [*rows, share], [*limits, *[0] * len(point), 1])
    if solved.value == 1:
        return _packing(designs, solved)
    prices = solved.multipliers
    return Prices(dict(zip(stock, prices)), prices[len(stock) : -1])


def pack_farthest(weights: Vector, stock: Stock, designs: Sequence[Design]) -> Packing:
    """A packing with the largest weighted sum of rates."""
    worth = [sum(weights[m] * count for m, count in each.yields.items()) for each in designs]
    return _packing(designs, LinearProgram(worth, *_room(stock, designs)))


def rates_of(packing: Packing, messages: int) -> Vector:
    return tuple(
        sum((copies * design.yields[m] for design, copies in packing.items()), Fraction(0))
        for m in range(messages)
    )


def trimmed(packing: Packing, point: Vector) -> Packing:
    """The packing with streams left out, so that its rates are the point's and no more."""
    packing = dict(packing)
    for message, rate in enumerate(point):
        while surplus := rates_of(packing, len(point))[message] - rate:
            design = min((d for d in packing if d.yields[message]), key=lambda d: len(d.streams))
            moved = min(surplus, packing[design])
            packing[design] -= moved
            packing |= dict.fromkeys(design.with_one_fewer(message).independent_parts(), moved)
            packing = {each: copies for each, copies in packing.items() if copies}
    return packing


def fits(packing: Packing, point: Vector, stock: Stock) -> bool:
    """Plain arithmetic, so that no verdict rests on the linear program."""
    rows, limits = _room(stock, list(packing))
    used = (sum(count * copies for count, copies in zip(row, packing.values())) for row in rows)
    return (
        all(
            copies > 0 and design.footprint.keys() <= stock.keys()
            for design, copies in packing.items()
        )
        and all(total <= limit for total, limit in zip(used, limits))
        and all(found >= rate for found, rate in zip(rates_of(packing, len(point)), point))
    )


def _room(stock: Stock, designs: Sequence[Design]) -> tuple[list[Row], Row]:
    return [[each.footprint[shape] for each in designs] for shape in stock], list(stock.values())


def _packing(designs: Sequence[Design], solved: LinearProgram) -> Packing:
    return {design: copies for design, copies in zip(designs, solved.point) if copies}
