"""Lists of linear relations, one to a line."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from infobounds.maths.information.notation import Relation, is_term, read_condition
from infobounds.maths.polyhedra.fourier_motzkin import MAX_INEQUALITIES, Inequality
from infobounds.support.errors import Place, quoted

_SHARED_BOUND = re.compile(r"\s*((?:[^\W\d]\w*\s*,\s*)+[^\W\d]\w*)\s*([<>=≤≥].*)")


def read_system(lines: Iterable[str], place: Place) -> list[Relation]:
    relations: list[Relation] = []
    shorthands: list[tuple[Place, str]] = []
    for number, line in enumerate(lines, 1):
        here = Place(place.file, line=number)
        text = line.partition("#")[0].rstrip(" \t\u00a0,;.\\")
        if shared := _SHARED_BOUND.fullmatch(text):  # a, b, c >= 0
            for name in shared[1].split(","):
                relations += read_condition(f"{name.strip()} {shared[2]}", here)
        elif text.strip():
            relations += read_condition(text, here)
            if not re.search("[(=≤≥<>]", re.sub("<?-+>", "", text)):
                shorthands.append((here, text))
        if len(relations) > MAX_INEQUALITIES:
            raise here.limit(f"more than the limit of {MAX_INEQUALITIES:,} inequalities")
    if not relations:
        raise place.error("holds no relations")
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
