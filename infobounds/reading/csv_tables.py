"""Tables of probabilities from CSV files, as spreadsheets and people save them.

Titles, headers, notes and label columns are recognised only where they cannot be data. Whatever
is left must pass the checks of any table, so a doubtful file ends in an error.
"""

from __future__ import annotations

import csv
import os
import re
from collections.abc import Collection, Sequence
from decimal import Decimal
from typing import NamedTuple

from infobounds.maths.expressions.parser import parse
from infobounds.maths.expressions.tokens import PASTED_SYMBOLS
from infobounds.reading.labels import Label, arrange, arrange_joint, require_sorted_columns
from infobounds.support.errors import InputError, Place, quoted
from infobounds.support.files import PathLike, read_text

_DELIMITERS = (",", ";", "\t", "|", " ")
_NUMBER = re.compile(r"([-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][-+]?[0-9]{1,4})?) ?(%?)")
_WIDE_DIGITS = dict(zip("０１２３４５６７８９．％", "0123456789.%"))
_PASTED = str.maketrans(
    PASTED_SYMBOLS | _WIDE_DIGITS | {"\u00a0": " ", "\u202f": " ", "\u200b": ""}
)


class _Row(NamedTuple):
    line: int
    cells: list[str]
    values: list[str | None]  # each cell as an expression, or None if it is a label or empty


class _Sheet(NamedTuple):
    entries: list[list[str]]
    rows: list[Label]
    columns: list[Label]
    corner: Label  # what stands above the rows' labels


def read_csv_rows(
    path: PathLike, given: Sequence[str], parameters: Collection[str]
) -> tuple[list[list[str]], list[int], tuple[int, ...]]:
    """A table's rows in order, the line that each is on, and the sizes that its labels imply."""
    sheet = _read_sheet(path, parameters)
    order, axes = arrange(sheet.rows, sheet.corner, given)
    require_sorted_columns(sheet.columns)
    return [sheet.entries[i] for i in order], [sheet.rows[i].place.line or 0 for i in order], axes


def read_csv_joint(path: PathLike, inputs: Sequence[str], sizes: Sequence[int]) -> list[list[str]]:
    """A joint distribution's entries, with the last input varying fastest."""
    return arrange_joint(*_read_sheet(path, ()), inputs, sizes)


def _read_sheet(path: PathLike, parameters: Collection[str]) -> _Sheet:
    file = os.fspath(path)
    rows = _without_empty_columns(_split(read_text(path), parameters, file))
    headers = []
    while rows and not any(rows[-1].values):
        rows.pop()
    while rows and _is_heading(rows[0], rows[-1]):
        headers.append(rows.pop(0))
    if not rows:
        raise Place(file).error("holds no rows of probabilities")
    header = headers[-1] if headers else _Row(rows[0].line, [""] * len(rows[0].cells), [])
    used = [i for i in range(len(header.cells)) if any(row.cells[i] for row in rows)]
    rows = _without_empty_columns(rows)
    labels = _label_columns(rows)
    for row in rows:
        for column in range(labels, len(row.cells)):
            if row.values[column] is None:
                cell = row.cells[column]
                fault = f"{quoted(cell)} is not a probability" if cell else "is empty; write 0"
                raise Place(file, line=row.line).error(f"column {column + 1} {fault}")
    above, is_title = Place(file, line=header.line), sum(map(bool, header.cells)) == 1
    corner = " ".join(header.cells[: None if is_title else [*used, None][labels]]).strip()
    if is_title and re.search(r"[^\W\d]{3} ", corner):  # a sentence says nothing of the order
        corner = ""
    return _Sheet(
        [[value or "" for value in row.values[labels:]] for row in rows],
        [Label(" ".join(row.cells[:labels]), Place(file, line=row.line)) for row in rows],
        [Label("" if is_title else header.cells[i], above) for i in used[labels:]],
        Label(corner, above),
    )


def _value(cell: str, parameters: Collection[str]) -> str | None:
    if match := _NUMBER.fullmatch(cell):
        number = match[1].replace(",", ".")
        return str(Decimal(number).scaleb(-2)) if match[2] else number
    try:
        expression = parse(cell, Place(), quiet=True)
    except InputError:
        return None
    is_label = expression.op == "==" or not expression.names() <= set(parameters)
    return None if is_label else cell


def _split(text: str, parameters: Collection[str], file: str) -> list[_Row]:
    lines = ["" if line.lstrip().startswith("#") else line for line in text.split("\n")]
    known: dict[str, str | None] = {}

    def rows(lines: list[str], delimiter: str) -> list[_Row]:
        stripped = (line.strip() if delimiter == " " else line for line in lines)
        reader = csv.reader(stripped, delimiter=delimiter, skipinitialspace=True)
        result = []
        try:
            for raw in reader:
                cells = [cell.translate(_PASTED).strip().removeprefix("'") for cell in raw]
                known.update((c, _value(c, parameters)) for c in cells if c not in known)
                if any(cells):
                    result.append(_Row(reader.line_num, cells, [known[c] for c in cells]))
        except csv.Error as error:
            raise Place(file, line=reader.line_num).error(f"broken CSV: {error}") from None
        return result

    def fit(delimiter: str) -> int:
        try:
            sample = rows([line for line in lines if line.strip()][-20:], delimiter)
        except InputError:
            return -len(text)
        data = [row for row in sample if any(row.values)]
        if not data:
            return -len(text)
        return sum(1 if v else -1 for row in data for c, v in zip(row.cells, row.values) if c)

    if declared := re.fullmatch(r'"?sep=([^"])"?', lines[0].strip(" ")):
        return rows(["", *lines[1:]], declared[1])
    return rows(lines, max(_DELIMITERS, key=fit))


def _without_empty_columns(rows: list[_Row]) -> list[_Row]:
    used = sorted({column for row in rows for column, cell in enumerate(row.cells) if cell})
    return [
        _Row(
            row.line,
            [row.cells[i] if i < len(row.cells) else "" for i in used],
            [row.values[i] if i < len(row.cells) else None for i in used],
        )
        for row in rows
    ]


def _is_heading(row: _Row, data: _Row) -> bool:
    """Whether a row at the top is a title or a header, judged against the last row of data."""
    numbers = [value for value in row.values if value]
    if not numbers or (len(numbers) == 1 and sum(map(bool, data.values)) > 2):
        return True
    counts_symbols = numbers in ([str(i + start) for i in range(len(numbers))] for start in (0, 1))
    if not counts_symbols or row is data:
        return False
    corner_differs = (
        bool(data.cells[0]) and not row.values[0] and (data.values[0] or not row.cells[0])
    )
    # A bare "0,1" or "1" is also a row of probabilities.
    return bool(corner_differs) or numbers not in (["0", "1"], ["1"], ["0"])


def _label_columns(rows: list[_Row]) -> int:
    width = len(rows[0].cells)
    texts = next((i for i in range(width) if any(row.values[i] for row in rows)), width)

    def sums_to_one(start: int) -> bool:
        try:
            return all(abs(sum(float(v or "x") for v in r.values[start:]) - 1) < 0.02 for r in rows)
        except ValueError:
            return False

    for start in range(texts, width):
        if sums_to_one(start):
            keys = {tuple(row.cells[:start]) for row in rows}
            return start if len(keys) == len(rows) else texts
        if not all(re.fullmatch(r"[0-9]+(\.0*)?", row.values[start] or "") for row in rows):
            break
    return texts
