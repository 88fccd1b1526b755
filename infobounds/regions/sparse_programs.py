"""Large linear programs, solved in floating point and then made exact.

HiGHS proposes a solution. It is rounded to rationals and accepted only if it is optimal in exact
arithmetic. If not, the errors are magnified and solved for again (iterative refinement).
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import chain
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from infobounds.errors import UndecidedError
from infobounds.expressions.bulk import Integers, integer_type
from infobounds.rationals import Vector, integer_multiple
from infobounds.regions.simplex import LinearProgram

MAX_SECONDS = 600

_ROUNDS = 8
_FIRST_BITS, _BITS_PER_ROUND = 44, 20
_LARGEST_FLOAT = 1e9
_PIVOTING_ENTRIES = 200_000


class Columns(NamedTuple):
    """An integer matrix by columns: column j has entries `starts[j]` to `starts[j + 1]`."""

    height: int
    starts: NDArray[Any]
    rows: NDArray[Any]
    entries: Integers

    @staticmethod
    def of(height: int, columns: Sequence[Mapping[int, int]]) -> Columns:
        entries = list(chain.from_iterable(column.values() for column in columns))
        dtype = integer_type(max([2**32, *map(abs, entries)]))
        starts = np.cumsum([0, *map(len, columns)])
        rows = np.fromiter(chain.from_iterable(columns), np.intp, len(entries))
        return Columns(height, starts, rows, np.array(entries, dtype))

    @property
    def width(self) -> int:
        return len(self.starts) - 1

    def take(self, chosen: NDArray[Any]) -> Columns:
        lengths = np.diff(self.starts)[chosen]
        starts = np.concatenate([[0], np.cumsum(lengths)])
        spots = np.repeat(self.starts[chosen] - starts[:-1], lengths) + np.arange(starts[-1])
        return Columns(self.height, starts, self.rows[spots], self.entries[spots])

    def times(self, weights: Integers) -> Integers:
        total = np.zeros(self.height, object)
        np.add.at(
            total, self.rows, self.entries.astype(object) * np.repeat(weights, np.diff(self.starts))
        )
        return total

    def transposed_times(self, point: NDArray[Any]) -> NDArray[Any]:
        products = np.append(self.entries.astype(point.dtype) * point[self.rows], point[:1] * 0)
        sums = np.add.reduceat(products, self.starts[:-1])
        return np.where(np.diff(self.starts) > 0, sums, 0)


class Optimum(NamedTuple):
    value: Fraction
    weights: dict[int, Fraction]  # of the columns that are used
    point: Vector  # the dual solution: column·point <= cost for every column


class SparseProgram:
    """min costs·y over y >= 0 with columns·y = target, for targets where that has a solution.

    Only the `first` columns start in the solver; the others join when they would lower the cost.
    """

    def __init__(
        self, columns: Columns, costs: Sequence[Fraction | int], first: Iterable[int] | None = None
    ) -> None:
        self._columns = columns
        numerators, self._cost_scale = integer_multiple(costs)
        self._costs = np.array(numerators, object)
        self._cost_size = max(map(abs, numerators), default=0)
        self._cost_bits = max(0, self._cost_size.bit_length() - 10)  # the solver sees costs near 1
        self._float_costs = _floats(self._costs, -self._cost_bits)
        self._column_size = int(abs(columns.entries).max(initial=0)) * int(
            np.diff(columns.starts).max()
        )
        self._active = np.arange(columns.width) if first is None else np.array(list(first))
        self._highs: Any = None

    def solve(self, target: Sequence[Fraction | int]) -> Optimum:
        numerators, scale = integer_multiple(target)
        found = self._refine(np.array(numerators, object)) or self._pivot(numerators)
        weights = {index: weight / scale for index, weight in found.weights.items()}
        point = tuple(each / self._cost_scale for each in found.point)
        return Optimum(found.value / scale / self._cost_scale, weights, point)

    def _refine(self, target: Integers) -> Optimum | None:
        if self._column_size > _LARGEST_FLOAT**1.5:
            return None
        # weights and point are integers over 2**bits, in the solver's scale of targets and costs.
        target_bits = max(0, int(abs(target).max()).bit_length() - 10)
        weights, point = np.zeros(self._columns.width, object), np.zeros(len(target), object)
        precise = _FIRST_BITS + _ROUNDS * _BITS_PER_ROUND + target_bits + self._cost_bits
        right, costs, lower = _floats(target, -target_bits), self._float_costs, None
        for magnified in range(0, _ROUNDS * _BITS_PER_ROUND, _BITS_PER_ROUND):
            step = self._solve_floats(right, costs, lower)
            if step is None:
                break
            used = np.flatnonzero(step[0])
            weights[self._active[used]] += _integers(
                step[0][used], precise + target_bits - magnified
            )
            point += _integers(step[1], precise + self._cost_bits - magnified)
            used = np.flatnonzero(weights)
            errors = (precise - magnified - 26 + bits for bits in (target_bits, self._cost_bits))
            rounded = (_rational(x, precise, e) for x, e in zip((weights[used], point), errors))
            if found := self._verified(target, used, *rounded):
                return found
            shift = magnified + _BITS_PER_ROUND - precise
            missing = (target << precise) - self._columns.take(used).times(weights[used])
            reduced = (self._costs << precise) - self._columns.transposed_times(point)
            right, lower = (_floats(x, shift - target_bits) for x in (missing, -weights))
            costs = _floats(reduced, shift - self._cost_bits)
        self._highs = None
        return None

    def _verified(
        self,
        target: Integers,
        used: NDArray[Any],
        primal: tuple[Integers, int],
        dual: tuple[Integers, int],
    ) -> Optimum | None:
        (weights, below), (point, under) = primal, dual
        if (weights < 0).any() or (self._columns.take(used).times(weights) != target * below).any():
            return None
        value = Fraction(int(self._costs[used] @ weights) if len(used) else 0, below)
        size = max(int(abs(point).max()) * self._column_size, self._cost_size * under, under, 2**32)
        dtype = integer_type(size)
        prices = self._columns.transposed_times(point.astype(dtype))
        if (
            value != Fraction(int(target @ point), under)
            or (prices > self._costs.astype(dtype) * under).any()
        ):
            return None
        exact = {int(index): Fraction(w, below) for index, w in zip(used, weights) if w}
        return Optimum(value, exact, tuple(Fraction(each, under) for each in point))

    def _solve_floats(
        self, right: NDArray[Any], costs: NDArray[Any], lower: NDArray[Any] | None
    ) -> tuple[NDArray[Any], NDArray[Any]] | None:
        if self._highs is None:
            self._highs = highspy.Highs()
            for option, value in (
                ("output_flag", False),
                ("threads", 1),
                ("time_limit", MAX_SECONDS),
            ):
                self._highs.setOptionValue(option, value)
            self._highs.addRows(len(right), right, right, 0, [], [], [])
            self._load(self._active, costs)
        highs, rows = self._highs, np.arange(len(right), dtype=np.int32)
        highs.setOptionValue("time_limit", highs.getRunTime() + MAX_SECONDS)
        for row, value in zip(rows.tolist(), right.tolist()):
            highs.changeRowBounds(row, value, value)
        count = len(self._active)
        everything, ceiling = np.arange(count, dtype=np.int32), np.full(count, np.inf)
        highs.changeColsCost(count, everything, costs[self._active])
        floor = np.zeros(count) if lower is None else lower[self._active]
        highs.changeColsBounds(count, everything, floor, ceiling)
        while True:
            highs.run()
            if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                return None
            solution = highs.getSolution()
            point = np.array(solution.row_dual)
            saving = self._columns.transposed_times(point) - costs
            saving[self._active] = 0
            better = np.flatnonzero(saving > 1e-7)
            if not len(better):
                return np.array(solution.col_value), point
            better = better[np.argsort(-saving[better], kind="stable")[: max(len(right), 200)]]
            self._load(better, costs)
            self._active = np.concatenate([self._active, better])

    def _load(self, chosen: NDArray[Any], costs: NDArray[Any]) -> None:
        part, count = self._columns.take(chosen), len(chosen)
        starts, rows = part.starts[:-1].astype(np.int32), part.rows.astype(np.int32)
        bounds = np.zeros(count), np.full(count, np.inf)
        self._highs.addCols(
            count, costs[chosen], *bounds, len(rows), starts, rows, part.entries.astype(float)
        )

    def _pivot(self, target: list[int]) -> Optimum:
        columns = self._columns
        if columns.height * columns.width > _PIVOTING_ENTRIES:
            raise UndecidedError(
                "a linear program was not solved exactly within the solver's limits"
            )
        dense = np.zeros((columns.width, columns.height), object)
        dense[np.repeat(np.arange(columns.width), np.diff(columns.starts)), columns.rows] = (
            columns.entries.tolist()
        )
        both_signs = np.hstack([dense, -dense]).tolist()
        dual = LinearProgram(
            [*target, *(-each for each in target)], both_signs, self._costs.tolist()
        )
        if dual.status != "optimal":
            raise UndecidedError(f"a linear program that must have an optimum is {dual.status}")
        point = tuple(a - b for a, b in zip(dual.point, dual.point[columns.height :]))
        return Optimum(dual.value, {i: w for i, w in enumerate(dual.multipliers) if w}, point)


def _floats(values: Integers, shift: int) -> NDArray[Any]:
    """values * 2**shift for a shift <= 0, clipped to what the solver takes."""
    most = int(_LARGEST_FLOAT) << -shift
    return np.asarray(np.clip(values, -most, most) / (1 << -shift), float)


def _integers(values: NDArray[Any], bits: int) -> Integers:
    scaled = np.rint(values * 2.0**_FIRST_BITS).tolist()
    return np.array([int(each) << (bits - _FIRST_BITS) for each in scaled], object)


def _rational(values: Integers, bits: int, error_bits: int) -> tuple[Integers, int]:
    """Simple rationals within about 2**(error_bits - bits) of values / 2**bits."""
    one, error, denominator = 1 << bits, 1 << error_bits, 1
    most = 1 << max(bits - error_bits, 0) // 2
    for value in set(values.tolist()):
        if error * denominator < value * denominator % one < one - error * denominator:
            denominator *= Fraction(value * denominator, one).limit_denominator(most).denominator
    return (values * denominator + one // 2) >> bits, denominator
