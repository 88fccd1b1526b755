"""Expressions evaluated exactly over whole columns of values."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from infobounds.maths.expressions.exact import BITWISE, COMPARE, DIVISIONS, MAX_BITS, evaluate
from infobounds.maths.expressions.tree import Expression
from infobounds.maths.rationals import describe_values, float_above, integer_multiple
from infobounds.support.errors import InputError

Integers = NDArray[Any]


def integer_type(magnitude: int) -> Any:
    """The narrowest type for integers up to this size; Python's own where 64 bits overflow."""
    for bits, dtype in ((15, np.int16), (31, np.int32), (63, np.int64)):
        if magnitude < 2**bits:
            return dtype
    return object


@dataclass(frozen=True)
class Column:
    """Exact rationals over one denominator. No numerator is larger in size than `magnitude`."""

    numerators: Integers
    denominator: int
    magnitude: int

    @staticmethod
    def of(values: Sequence[Fraction]) -> Column:
        numerators, denominator = integer_multiple(values)
        magnitude = max(map(abs, numerators), default=0)
        return Column(np.array(numerators, integer_type(magnitude)), denominator, magnitude)

    @staticmethod
    def filled(value: Fraction, size: int) -> Column:
        magnitude = abs(value.numerator)
        numerators = np.full(size, value.numerator, integer_type(magnitude))
        return Column(numerators, value.denominator, magnitude)

    def __len__(self) -> int:
        return len(self.numerators)

    def __getitem__(self, row: int) -> Fraction:
        return Fraction(int(self.numerators[row]), self.denominator)

    def floats_above(self) -> NDArray[np.float64]:
        """The values as floats, rounded up where they are not exact."""
        if self.magnitude < 2**53 and self.denominator in (1, 2, 4, 8):
            return np.asarray(self.numerators / self.denominator, float)
        distinct, inverse = np.unique(self.numerators, return_inverse=True)
        exact = (Fraction(each, self.denominator) for each in distinct.tolist())
        return np.asarray(np.take([float_above(each) for each in exact], inverse), float)

    def take(self, rows: NDArray[Any] | slice) -> Column:
        return Column(self.numerators[rows], self.denominator, self.magnitude)


Columns = Mapping[str, Column]


def aligned(columns: Sequence[Column], headroom: int = 1) -> tuple[list[Integers], int, int]:
    """Numerators over one denominator, in a type that holds `headroom` times their size.

    Returns the numerators, the denominator and a bound on the numerators' size.
    """
    denominator = math.lcm(*(column.denominator for column in columns))
    scales = [denominator // column.denominator for column in columns]
    magnitude = max((max(c.magnitude, 1) * scale for c, scale in zip(columns, scales)), default=1)
    dtype = integer_type(magnitude * max(headroom, 1))
    widened = [column.numerators.astype(dtype, copy=False) for column in columns]
    scaled = [each if scale == 1 else each * scale for each, scale in zip(widened, scales)]
    return scaled, denominator, magnitude


def row_of(columns: Columns, row: int) -> dict[str, Fraction]:
    return {name: column[row] for name, column in columns.items()}


class _RowByRow(Exception):
    """The expression needs an operation that whole columns do not offer exactly."""


def evaluate_columns(
    expressions: Sequence[Expression], columns: Columns, size: int
) -> list[Column]:
    """What `exact.evaluate` gives on each of `size` rows. A shared node is computed once."""
    done: dict[int, Column] = {}

    def value(node: Expression) -> Column:
        if id(node) not in done:
            if node.op == "number":
                done[id(node)] = Column.filled(node.number, size)
            elif node.op == "name":
                done[id(node)] = columns[node.name]
            else:
                result = _apply(node.op, [value(each) for each in node.args])
                if max(result.magnitude, result.denominator).bit_length() > MAX_BITS:
                    raise _RowByRow
                done[id(node)] = result
        return done[id(node)]

    for expression in expressions:
        try:
            value(expression)
        except _RowByRow:
            done[id(expression)] = _row_by_row(expression, columns, size)
    results = [done[id(expression)] for expression in expressions]
    done.clear()  # `value` refers to itself, so only the cycle collector would free these
    return results


def _row_by_row(expression: Expression, columns: Columns, size: int) -> Column:
    names = expression.names()
    used = {name: column for name, column in columns.items() if name in names}
    values: dict[tuple[int, ...], Fraction] = {}
    keys = list(zip(*(column.numerators.tolist() for column in used.values()))) or [()] * size
    for row, key in enumerate(keys):
        if key not in values:
            point = row_of(used, row)
            try:
                values[key] = evaluate(expression, point)
            except InputError as error:
                where = f", at {describe_values(point)}" if point else ""
                raise type(error)(f"{error}{where}") from None
    return Column.of([values[key] for key in keys])


def _apply(op: str, operands: list[Column]) -> Column:
    first, last = operands[0], operands[-1]
    if op == "+":
        terms, denominator, magnitude = aligned(operands, len(operands))
        return Column(reduce(np.add, terms), denominator, magnitude * len(operands))
    if op == "*":
        return _product(first, last)
    if op == "/":
        if not len(last) or not last[0] or (last.numerators != last.numerators[0]).any():
            raise _RowByRow
        return _product(first, Column.filled(1 / last[0], len(last)))
    if op in ("and", "or", "not"):
        truths = [operand.numerators != 0 for operand in operands]
        joined = reduce(np.logical_and if op == "and" else np.logical_or, truths)
        return _truth(~joined if op == "not" else joined)
    if op == "if":
        (then, otherwise), denominator, magnitude = aligned(operands[1:])
        return Column(np.where(first.numerators != 0, then, otherwise), denominator, magnitude)
    values, denominator, magnitude = aligned(operands, 2)
    if op in COMPARE:
        return _truth(COMPARE[op](*values))
    if op in BITWISE and denominator == 1:
        return Column(BITWISE[op](*values), 1, 2 * magnitude)
    if op in DIVISIONS and values[1].all():
        return Column(DIVISIONS[op](*values), denominator if op == "%" else 1, magnitude)
    if op in ("min", "max"):
        result = reduce(np.minimum if op == "min" else np.maximum, values)
    elif op in ("neg", "abs"):
        result = -values[0] if op == "neg" else abs(values[0])
    elif op == "pos":
        result = np.maximum(values[0], 0)
    else:
        raise _RowByRow
    return Column(result, denominator, magnitude)


def _product(left: Column, right: Column) -> Column:
    magnitude = max(left.magnitude, 1) * max(right.magnitude, 1)
    dtype = integer_type(magnitude)
    numerators = left.numerators.astype(dtype) * right.numerators.astype(dtype)
    return Column(numerators, left.denominator * right.denominator, magnitude)


def _truth(holds: NDArray[Any]) -> Column:
    return Column(holds.astype(np.int16), 1, 1)
