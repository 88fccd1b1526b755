"""Lists of linear relations, one to a line."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from infobounds.maths.information.notation import Relation, is_term, read_condition
from infobounds.maths.polyhedra.fourier_motzkin import MAX_INEQUALITIES, Inequality
from infobounds.support.errors import Place, quoted
from infobounds.support.files import PathLike, read_text

MAX_SYSTEM_BYTES = 2**20

_SHARED_BOUND = re.compile(r"\s*((?:[^\W\d]\w*\s*,\s*)+[^\W\d]\w*)\s*([<>=≤≥].*)")


class Line(NamedTuple):
    """A condition as the user wrote it, and the relations that it stands for."""

    place: Place
    text: str
    relations: list[Relation]


def read_line(text: str, place: Place) -> Line:
    if shared := _SHARED_BOUND.fullmatch(text):  # a, b, c >= 0
        texts = [f"{name.strip()} {shared[2]}" for name in shared[1].split(",")]
    else:
        texts = [text]
    return Line(place, text, [row for each in texts for row in read_condition(each, place)])


def read_lines(lines: Iterable[str], place: Place) -> list[Line]:
    """The lines of a file that are more than a comment. There must be one."""
    result, count = [], 0
    for number, line in enumerate(lines, 1):
        here = Place(place.file, line=number)
        text = line.partition("#")[0].rstrip(" \t\u00a0,;.\\")
        if text.strip():
            result.append(read_line(text, here))
            count += len(result[-1].relations)
        if count > MAX_INEQUALITIES:
            raise here.limit(f"more than the limit of {MAX_INEQUALITIES:,} inequalities")
    if not result:
        raise place.error("holds no relations")
    return result


def read_given(given: str | Iterable[str], files: PathLike | Iterable[PathLike]) -> list[Line]:
    """The conditions in some files, one to a line, and then those given singly."""
    lines = []
    for path in [files] if isinstance(files, str | os.PathLike) else files:
        lines += read_lines(read_text(path, MAX_SYSTEM_BYTES).split("\n"), Place(os.fspath(path)))
    for number, text in enumerate([given] if isinstance(given, str) else given, 1):
        lines.append(read_line(text, Place(f"condition {number}")))
    return lines


def read_system(lines: Iterable[str], place: Place) -> list[Relation]:
    read = read_lines(lines, place)
    relations = [relation for line in read for relation in line.relations]
    shorthands = [
        (here, text)
        for here, text, _ in read
        if not re.search("[(=≤≥<>]", re.sub("<?-+>", "", text))
    ]
    # A line cut short, such as "a - b - c", also reads as a Markov chain.
    texts = {text.strip() for _, text in shorthands}
    names = {name for each in relations if each.text not in texts for name in each.weights}
    for here, text in shorthands:
        if not any(map(is_term, names)) or names.intersection(re.findall(r"\w+", text)):
            raise here.error(f"expected <=, >= or = (column {len(text) + 1} of {quoted(text, 90)})")
    return relations


def as_inequality(relation: Relation, names: Sequence[str]) -> Inequality:
    weights = (relation.weights.get(name, 0) for name in names)
    return Inequality.of(weights, relation.value, relation.strict)
