"""Tables that break across pages, and repeat their heads there."""

from __future__ import annotations

import re
from collections.abc import Sequence

from infobounds.present.latex.rows import LINE_WIDTH, width

_GAP = 12.0  # between two columns
_SMALLER = 0.97  # the tables' font, beside the text's
_ROW_STRETCH = 1.15  # or the fractions of two rows would touch
_LEAST_WIDTH = 20.0
_ROWS_KEPT_TOGETHER = 2


def table_latex(heads: Sequence[str], rows: Sequence[Sequence[str]], caption: str) -> str:
    widths = _widths([heads, *rows])
    columns = "".join(rf">{{\raggedright\arraybackslash}}p{{{each:.1f}pt}}" for each in widths)
    head = rf"\hline {' & '.join(heads)} \\ \hline"
    if caption:
        head = rf"\multicolumn{{{len(heads)}}}{{@{{}}l}}{{\textbf{{{caption}}}}} \\ {head}"
    lines = []
    for index, row in enumerate(rows):
        is_near_an_end = min(index + 1, len(rows) - 1 - index) < _ROWS_KEPT_TOGETHER
        ending = r"\\*" if is_near_an_end and index + 1 < len(rows) else r"\\"
        lines.append(f"{{}}{' & '.join(row)} {ending}")
    # A foot that is taller than the last one leaves room for that; else a page can lose its head.
    foot = rf"\hline \multicolumn{{{len(heads)}}}{{r@{{}}}}{{\emph{{continued}}}} \\ \endfoot"
    spacing = rf"\renewcommand{{\arraystretch}}{{{_ROW_STRETCH}}}"
    opening = rf"{{\small{spacing}\begin{{longtable}}[l]{{@{{}}{columns}@{{}}}}"
    frame = [opening, rf"{head} \endhead", foot, r"\hline \endlastfoot"]
    return "\n".join([*frame, *lines, r"\end{longtable}}"])


def text_width(latex: str) -> float:
    """Of a sentence with formulas in it."""
    pieces = re.split(r"(?<!\\)\$", latex)
    words = "".join(pieces[::2]).replace(" ", "i")
    return width(words) + sum(map(width, pieces[1::2]))


def _widths(rows: Sequence[Sequence[str]]) -> list[float]:
    """Narrow columns get all that they need. The others share the rest, by how much they hold."""
    sizes = [[_SMALLER * text_width(cell) for cell in column] for column in zip(*rows)]
    needs = [max(_LEAST_WIDTH, *column) for column in sizes]
    claims = [(need * sum(column)) ** (1 / 4) + 1 for need, column in zip(needs, sizes)]
    room = LINE_WIDTH - _GAP * (len(sizes) - 1)
    widths = [0.0] * len(sizes)
    waiting = sorted(range(len(sizes)), key=lambda column: needs[column] / claims[column])
    for place, column in enumerate(waiting):
        share = room * claims[column] / sum(claims[each] for each in waiting[place:])
        widths[column] = min(needs[column], max(share, _longest_word(rows[0][column])))
        room -= widths[column]
    return widths


def _longest_word(head: str) -> float:
    """A column of short numbers claims little, but its head cannot be broken inside a word."""
    words = re.findall(r"(?<![\\\w])[A-Za-z]+", head)
    return _SMALLER * max(map(width, words), default=0)
