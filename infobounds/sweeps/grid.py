"""Grids of parameter values that are never held in memory whole."""

from __future__ import annotations

import math
import numbers
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from infobounds.errors import InputError, LimitError, Place, quoted, unknown
from infobounds.expressions.bulk import Column, integer_type
from infobounds.expressions.exact import read_number
from infobounds.network.model import Network
from infobounds.rationals import Number, integer_multiple

MAX_TUPLES = 10**10

Range = str | range | Sequence[Number]
Ranges = Mapping[str, Range]


class Axis(NamedTuple):
    name: str
    start: Fraction
    step: Fraction
    length: int

    def values(self) -> list[Fraction]:
        return [self.start + index * self.step for index in range(self.length)]


@dataclass(frozen=True)
class Grid:
    """Every parameter of a network has an axis. Rows run with the last one varying fastest."""

    axes: tuple[Axis, ...]

    @property
    def size(self) -> int:
        return math.prod(axis.length for axis in self.axes)

    @property
    def varying(self) -> frozenset[str]:
        return frozenset(axis.name for axis in self.axes if axis.length > 1)

    def columns(self, start: int, stop: int) -> dict[str, Column]:
        columns, stride = {}, self.size
        for axis in self.axes:
            stride //= axis.length
            (first, step), denominator = integer_multiple([axis.start, axis.step])
            magnitude = abs(first) + step * axis.length
            # A value repeats `stride` times, so only the runs are computed.
            runs = np.arange(start // stride, (stop - 1) // stride + 1)
            positions = runs - runs // axis.length * axis.length
            values = positions.astype(integer_type(magnitude)) * step + first
            if stride > 1:
                values = np.repeat(values, np.diff(runs[1:] * stride, prepend=start, append=stop))
            columns[axis.name] = Column(values, denominator, magnitude)
        return columns


def make_grid(network: Network, max: int | None = None, ranges: Ranges | None = None) -> Grid:
    """`ranges` gives some parameters' values; `max` runs those not fixed or ranged over 0..max."""
    ranges = ranges or {}
    if max is not None and (not isinstance(max, numbers.Integral) or max < 0):
        raise InputError(f"--max is 0, 1, 2, ..., not {quoted(max)}")
    for name in ranges:
        if name not in network.parameters:
            raise network.place.error(unknown("parameter", name, network.parameters))
    axes = []
    for name, value in network.parameters.items():
        if name in ranges:
            axes.append(_read_axis(name, ranges[name], network))
        elif max is None or name in network.fixed:
            axes.append(Axis(name, value, Fraction(1), 1))
        else:
            axes.append(Axis(name, Fraction(0), Fraction(1), int(max) + 1))
    grid = Grid(tuple(axes))
    if grid.size > MAX_TUPLES:
        raise LimitError(
            f"a grid of about 10^{round(math.log10(grid.size))} tuples; the limit is "
            f"{MAX_TUPLES:,}. Use a smaller --max, fix parameters with --set, or try `prove`"
        )
    return grid


def _read_axis(name: str, given: Range, network: Network) -> Axis:
    place = Place(f"--range {name}")
    if isinstance(given, range):
        given = (given[0], given[-1], given.step) if given else (1, 0)
    parts = given.split(":") if isinstance(given, str) else given
    if not isinstance(parts, Sequence) or len(parts) not in (2, 3):
        raise place.error(f"expected LO:HI or LO:HI:STEP, not {quoted(given)}")
    low, high, step = (read_number(part, place) for part in [*parts, 1][:3])
    if step <= 0:
        raise place.error(f"the step must be positive, not {step}")
    if high < low:
        raise place.error(f"the range is empty: {high} is below {low}")
    if len(parts) == 2 and (high - low).denominator != 1:
        raise place.error(f"steps of 1 from {low} miss {high}; give a step, as in LO:HI:STEP")
    for value in (low, low + step) if low + step <= high else (low,):
        network.channel.check_parameter(name, value, place)
    return Axis(name, low, step, (high - low) // step + 1)
