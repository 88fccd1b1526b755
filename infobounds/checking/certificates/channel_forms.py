"""Channels as plain data that determines them, and does not depend on the order of any keys."""

from __future__ import annotations

import hashlib
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from infobounds.checking.certificates.formulas import normal_form, table_entry
from infobounds.maths.expressions.bulk import Integers
from infobounds.maths.rationals import Values, lowest_terms
from infobounds.network.discrete_channel import DiscreteChannel, schedule
from infobounds.network.linear_channel import LinearChannel
from infobounds.network.linear_maps import signal_matrices
from infobounds.network.tables import Table
from infobounds.support.errors import InputError

_MOST_OUTCOMES = 2**14
_MOST_CASES = 2**22


def linear_form(channel: LinearChannel, heard: Sequence[str], values: Values) -> Any:
    """Each output's matrix, with the inputs' levels in the order of their names."""
    matrices, inputs = signal_matrices(channel, values), sorted(channel.inputs)
    columns = [column for name in inputs for column in matrices[name].nonzero()[1].tolist()]
    return {
        "field": channel.field,
        "widths": {name: len(matrices[name]) for name in inputs},
        "matrices": {name: _array_form(matrices[name][:, columns]) for name in heard},
    }


def discrete_form(channel: DiscreteChannel, heard: Sequence[str], values: Values) -> Any:
    """The law of the outputs given the inputs; for a large or irrational one, its factors."""
    sizes = {name: channel.size(name, values) for name in sorted(channel.inputs)}
    steps = [name for name, _ in schedule(heard, channel.inputs, channel.parents)]
    tables = {name: each for name in steps if isinstance(each := channel.factor(name), Table)}
    outcomes = math.prod([*sizes.values(), *(each.numbers.shape[1] for each in tables.values())])
    if outcomes <= _MOST_OUTCOMES:
        rows = {
            name: [_exact_row(table, row, values) for row in range(len(table.numbers))]
            for name, table in tables.items()
        }
        if all(all(each) for each in rows.values()):
            law = _law(channel, sizes, steps, rows, heard, values)
            return {"alphabets": sizes, "outputs": list(heard), "law": law}
    return {"alphabets": sizes, "factors": _factors(channel, sizes, steps, values)}


def _array_form(array: Integers) -> tuple[tuple[int, ...], str]:
    return array.shape, hashlib.sha256(array.astype("<i8").tobytes()).hexdigest()


def _exact_row(table: Table, row: int, values: Values) -> list[int]:
    """Whole numbers in the ratios of a row's entries; none if an entry is irrational."""
    ends = table.enclosures(row, values)
    return lowest_terms(low for low, _ in ends) if all(low == high for low, high in ends) else []


def _cases(symbols: Mapping[str, Integers]) -> dict[str, Integers]:
    """A column for each signal, with a row for each combination of their symbols."""
    count = stride = math.prod(map(len, symbols.values()))
    columns = {}
    for name, each in symbols.items():
        stride //= len(each)
        columns[name] = each[np.arange(count) // stride % len(each)]
    return columns


def _row_numbers(
    channel: DiscreteChannel, table: Table, columns: Mapping[str, Integers], values: Values
) -> Any:
    numbers: Any = 0
    for name in table.given:
        numbers = numbers * channel.size(name, values) + columns[name]
    return numbers


def _law(
    channel: DiscreteChannel,
    sizes: Mapping[str, int],
    steps: Sequence[str],
    rows: Mapping[str, list[list[int]]],
    heard: Sequence[str],
    values: Values,
) -> list[tuple[tuple[int, ...], str]]:
    columns = _cases({name: np.arange(size) for name, size in sizes.items()})
    masses = [Fraction(1)] * math.prod(sizes.values())
    for name in steps:
        factor = channel.factor(name)
        if not isinstance(factor, Table):
            parents = {parent: columns[parent] for parent in channel.parents(name)}
            columns[name] = channel.compute(name, parents, len(masses), values)
            continue
        numbers = np.broadcast_to(_row_numbers(channel, factor, columns, values), len(masses))
        totals = list(map(sum, rows[name]))
        draws = [
            (case, symbol, masses[case] * Fraction(share, totals[row]))
            for case, row in enumerate(numbers.tolist())
            for symbol, share in enumerate(rows[name][row])
            if share
        ]
        cases, symbols, masses = map(list, zip(*draws))
        columns = {signal: column[np.array(cases)] for signal, column in columns.items()}
        columns[name] = np.array(symbols)
    law = defaultdict[tuple[int, ...], Fraction](Fraction)
    for mass, *outcome in zip(masses, *(columns[name].tolist() for name in (*sizes, *heard))):
        law[tuple(outcome)] += mass
    # In hexadecimal, since Python refuses to write very long numbers in decimal.
    return [(key, f"{p.numerator:x}/{p.denominator:x}") for key, p in sorted(law.items())]


def _factors(
    channel: DiscreteChannel, sizes: Mapping[str, int], steps: Sequence[str], values: Values
) -> dict[str, Any]:
    symbols: dict[str, Integers] = {name: np.arange(size) for name, size in sizes.items()}
    forms: dict[str, Any] = {}
    for name in steps:
        factor, parents = channel.factor(name), sorted(channel.parents(name))
        if isinstance(factor, Table):
            symbols[name] = np.arange(factor.numbers.shape[1])
            forms[name] = _table_form(channel, factor, values)
            continue
        forms[name] = {"formula": normal_form(factor, values)}
        count = math.prod(len(symbols[p]) if p in symbols else _MOST_CASES + 1 for p in parents)
        if count <= _MOST_CASES:
            with suppress(InputError):  # it has no value in a case that never occurs
                cases = _cases({parent: symbols[parent] for parent in parents})
                results = channel.compute(name, cases, count, values)
                symbols[name] = np.unique(results)
                forms[name] = {"of": parents, "results": _array_form(results)}
    return forms


def _table_form(channel: DiscreteChannel, table: Table, values: Values) -> Any:
    sizes = {name: channel.size(name, values) for name in sorted(table.given)}
    cases = _cases({name: np.arange(size) for name, size in sizes.items()})
    rows = hashlib.sha256()
    for row in np.atleast_1d(_row_numbers(channel, table, cases, values)).tolist():
        entries = list(map(hex, _exact_row(table, row, values))) or [
            normal_form(table_entry(table, row, column), values)
            for column in range(table.numbers.shape[1])
        ]
        rows.update(f"{entries}\n".encode())
    return {"given": sizes, "rows": rows.hexdigest()}
