"""The numbers behind a plot, as a table that pgfplots reads with no options."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from decimal import ROUND_HALF_EVEN, Context
from fractions import Fraction
from itertools import groupby, zip_longest
from pathlib import Path
from typing import NamedTuple

from infobounds.support.errors import Place
from infobounds.support.escaping import printable
from infobounds.support.files import PathLike, write_text

FORMAT = 1
_DIGITS = 10

Value = Fraction | float


class Series(NamedTuple):
    """Points, with the way to round each coordinate: a bound up, and what is achieved down."""

    label: str
    points: Sequence[Sequence[Value]]
    rounding: Sequence[str] = (ROUND_HALF_EVEN, ROUND_HALF_EVEN)


def require_table_name(path: PathLike | None) -> None:
    if path is not None and Path(path).suffix.lower() not in (".dat", ".txt"):
        raise Place(str(path)).error("the name of a plot's data ends in .dat or .txt")


def write_series(path: PathLike, title: str, axes: Sequence[str], series: Sequence[Series]) -> None:
    """Series k is the columns xk and yk. One that is shorter than the rest ends in nan."""
    numbers = range(1, len(series) + 1)
    notes = [f"{_columns(axes, k)}: {each.label}" for k, each in zip(numbers, series)]
    blank = " ".join(["nan"] * len(axes))
    rows = map(" ".join, zip_longest(*map(_rows, series), fillvalue=blank))
    _write(path, title, axes, notes, [" ".join(_columns(axes, k) for k in numbers), *rows])


def write_map(path: PathLike, title: str, axes: Sequence[str], cells: Series) -> None:
    """Columns x, y and z, with the empty line after each x that pgfplots needs for a surface."""
    lines = [_columns(axes, "")]
    for _, rows in groupby(_rows(cells), lambda row: row.split()[0]):
        lines += [*rows, ""]
    _write(path, title, axes, [], lines[:-1])


def _columns(axes: Sequence[str], suffix: object) -> str:
    return " ".join(f"{letter}{suffix}" for letter in "xyz"[: len(axes)])


def _rows(series: Series) -> Iterator[str]:
    return (" ".join(map(_number, point, series.rounding)) for point in series.points)


def _number(value: Value, rounding: str) -> str:
    if not math.isfinite(value):
        return str(value)
    context = Context(prec=_DIGITS, rounding=rounding)
    return f"{context.divide(*Fraction(value).as_integer_ratio()).normalize():f}"


def _write(
    path: PathLike, title: str, axes: Sequence[str], notes: Sequence[str], lines: Iterable[str]
) -> None:
    meanings = (f"{letter}: {axis}" for letter, axis in zip("xyz", axes))
    comments = (f"infobounds plot data, format {FORMAT}", title, *meanings, *notes)
    write_text(path, "\n".join([*(f"# {printable(each)}" for each in comments), *lines, ""]))
