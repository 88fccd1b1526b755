"""Elimination on whole shift blocks, for gains too large to write out as matrices.

A block c·S^k is the monomial c·z^k modulo z^q. Pivoting on the entry with the lowest power gives
the Smith form, and a pivot z^k adds q - k to the rank. No minor is formed.
"""

from __future__ import annotations

from collections.abc import Sequence

from infobounds.converse.terms import Term, members
from infobounds.maths.bitsets import (
    InputSet,
    OutputSet,
    non_members,
)
from infobounds.maths.expressions.exact import evaluate
from infobounds.network.model import Network

_Series = dict[int, int]  # a coefficient for each power of z


def terms_by_series(network: Network, terms: Sequence[Term]) -> list[int]:
    channel = network.linear_channel("elimination")
    assert channel.shifts is not None
    q, field = channel.levels(network.parameters), channel.field

    def reduced(monomials: list[tuple[int, int]]) -> _Series:
        total: _Series = {}
        for power, coefficient in monomials:
            total[power] = (total.get(power, 0) + coefficient) % field
        return {power: c for power, c in total.items() if c and power < q}

    def product(left: _Series, right: _Series, lowered: int, sign: int) -> list[tuple[int, int]]:
        return [(i + j - lowered, sign * a * b) for i, a in left.items() for j, b in right.items()]

    matrix = [
        [
            reduced(
                [(q - int(evaluate(g, network.parameters)), c) for c, x, g in shifts if x == name]
            )
            for name in channel.inputs
        ]
        for shifts in channel.shifts.values()
    ]

    def rank(outputs: OutputSet, known: InputSet) -> int:
        rows, total = [non_members(known, row) for row in members(outputs, matrix)], 0
        while entries := [
            (min(e), i, j) for i, row in enumerate(rows) for j, e in enumerate(row) if e
        ]:
            power, row, column = min(entries)
            pivot, total = rows.pop(row), total + q - power
            rows = [
                tuple(
                    reduced(
                        product(pivot[column], a, power, 1) + product(other[column], b, power, -1)
                    )
                    for a, b in zip(other, pivot)
                )
                if other[column]
                else other
                for other in rows
            ]
        return total

    return [rank(term.new | term.old, term.known) - rank(term.old, term.known) for term in terms]
