"""Rows of polynomials in a delay D: the sums of them that leave a single column.

A polynomial is the vector of its coefficients. They are short, and importing a library for them
would take longer than most searches do.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from infobounds.maths.finite_fields.spans import FieldVector, VectorSpace
from infobounds.support.progress import pulse


class Term(NamedTuple):
    """coefficient * D**delay * the row of this number."""

    coefficient: int
    delay: int
    row: int


# A row's entries by column. The key -1 - n has the multiple of row n that it holds.
_Row = dict[int, FieldVector]


def isolating_sums(
    space: VectorSpace, rows: Sequence[FieldVector], width: int
) -> dict[int, list[Term]]:
    """For each column where there is one, a sum of the rows that is 0 in just the other columns.

    Entry `power * width + column` of a row is that column's coefficient of D**power.
    """
    written = [_entries(space, row, width) for row in rows]
    pivots: dict[int, _Row] = {}
    # Simple rows go first, so that the sums are short.
    for number in sorted(range(len(rows)), key=lambda number: len(written[number])):
        row = written[number] | {-1 - number: space.unit(0)}
        for column in [column for column in row if column in pivots]:
            row = _cleared(space, row, column, pivots[column])
        if max(row) >= 0:
            column = max(row)
            pivots = {other: _cleared(space, each, column, row) for other, each in pivots.items()}
            pivots[column] = row
    alone = (column for column, row in pivots.items() if sum(key >= 0 for key in row) == 1)
    return {column: _terms(space, pivots[column], column) for column in alone}


def _entries(space: VectorSpace, row: FieldVector, width: int) -> _Row:
    entries: _Row = {}
    for index, coefficient in space.entries(row).items():
        power, column = divmod(index, width)
        entries[column] = entries.get(column, 0) | space.shifted(coefficient, power)
    return entries


def _cleared(space: VectorSpace, row: _Row, column: int, pivot: _Row) -> _Row:
    """A mix of the two with nothing in the column, and no common factor."""
    if column not in row:
        return row
    pulse()
    mix = {key: _product(space, entry, pivot[column]) for key, entry in row.items()}
    for key, entry in pivot.items():
        mix[key] = space.plus(mix.get(key, 0), -1, _product(space, entry, row[column]))
    mix = {key: entry for key, entry in mix.items() if entry}
    common = 0
    for entry in mix.values():
        while entry:
            common, entry = entry, _divided(space, common, entry)[1]
        if space.last(common) == 0:
            return mix
    return {key: _divided(space, entry, common)[0] for key, entry in mix.items()}


def _product(space: VectorSpace, one: FieldVector, other: FieldVector) -> FieldVector:
    terms = space.entries(other).items()
    return space.combination((factor, space.shifted(one, power)) for power, factor in terms)


def _divided(
    space: VectorSpace, dividend: FieldVector, divisor: FieldVector
) -> tuple[FieldVector, FieldVector]:
    """The quotient and the remainder."""
    degree = space.last(divisor)
    inverse = pow(space.entry(divisor, degree), -1, space.field)
    quotient = 0
    while (power := space.last(dividend) - degree) >= 0:
        factor = space.entry(dividend, power + degree) * inverse % space.field
        quotient |= space.shifted(factor, power)
        dividend = space.plus(dividend, -factor, space.shifted(divisor, power))
    return quotient, dividend


def _terms(space: VectorSpace, row: _Row, column: int) -> list[Term]:
    """Scaled so that the earliest term of what is left has the coefficient 1."""
    inverse = pow(space.entry(row[column], space.first(row[column])), -1, space.field)
    terms = []
    for key in sorted(key for key in row if key < 0):
        for delay, coefficient in space.entries(row[key]).items():
            terms.append(Term(coefficient * inverse % space.field, delay, -1 - key))
    return terms
