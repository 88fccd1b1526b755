"""Functions and dit distributions, turned into tables of probabilities."""

from __future__ import annotations

import inspect
import itertools
import math
import numbers
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from infobounds.errors import Place, quoted
from infobounds.network.tables import Floats, require_table_size


def is_distribution(value: object) -> bool:
    return hasattr(value, "outcomes") and hasattr(value, "pmf")


def distribution_array(distribution: Any, place: Place) -> Floats:
    """A dit distribution as an array with an axis for each variable. Symbols are 0, 1, 2, ..."""
    linear = distribution.copy(base="linear")
    outcomes = [each if isinstance(each, tuple) else (each,) for each in linear.outcomes]
    if not all(str(symbol).isdecimal() for outcome in outcomes for symbol in outcome):
        raise place.error("a dit distribution's symbols must be 0, 1, 2, ...")
    alphabets = [[int(str(symbol)) for symbol in alphabet] for alphabet in linear.alphabet]
    shape = [max(alphabet) + 1 for alphabet in alphabets]
    require_table_size(math.prod(shape), place)
    array = np.zeros(shape)
    for outcome, mass in zip(outcomes, linear.pmf):
        array[tuple(int(symbol) for symbol in outcome)] = mass
    return array


def distribution_rows(distributions: Sequence[Any], place: Place) -> Floats:
    """One row for each distribution of a single variable."""
    rows = [distribution_array(each, place) for each in distributions]
    if any(row.ndim != 1 for row in rows):
        raise place.error("expected a dit distribution of one variable")
    width = max(map(len, rows))
    return np.array([np.pad(row, (0, width - len(row))) for row in rows])


def argument_names(function: Callable[..., Any], place: Place) -> tuple[str, ...]:
    try:
        arguments = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        raise place.error("the function's arguments must be named after signals") from None
    return tuple(each.name for each in arguments if each.default is each.empty)


def function_rows(function: Callable[..., Any], sizes: Sequence[int], place: Place) -> Floats:
    """Call a function on every combination of symbols.

    It returns a symbol, a list of probabilities, a dict of them by symbol, or a dit distribution.
    """
    require_table_size(math.prod(sizes), place)
    entries = []
    for row, symbols in enumerate(itertools.product(*map(range, sizes))):
        try:
            result = function(*symbols)
        except ArithmeticError as error:
            raise place.error(f"the function fails at {symbols}: {error}") from error
        if is_distribution(result):
            result = distribution_rows([result], place)[0]
        if isinstance(result, list | tuple | np.ndarray):
            result = dict(enumerate(result))
        for symbol, mass in result.items() if isinstance(result, Mapping) else [(result, 1)]:
            if not isinstance(symbol, numbers.Integral | np.bool_) or int(symbol) < 0:
                cause = (
                    f"the function gives {quoted(symbol)} at {symbols}; symbols are 0, 1, 2, ..."
                )
                raise place.error(cause)
            entries.append((row, int(symbol), float(mass)))
    width = 1 + max((symbol for _, symbol, _ in entries), default=0)
    require_table_size(math.prod(sizes) * width, place)
    rows = np.zeros((math.prod(sizes), width))
    for row, symbol, mass in entries:
        rows[row, symbol] = mass
    return rows
