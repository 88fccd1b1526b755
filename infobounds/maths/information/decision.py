"""Either a form is a sum of non-negative facts, or some polymatroid makes it negative."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from infobounds.maths.information.cone import Basic, among, chain_rule_sets, elemental
from infobounds.maths.information.notation import Form, Relation
from infobounds.maths.polyhedra.sparse_matrix import SparseMatrix
from infobounds.maths.polyhedra.sparse_programs import Optimum, SparseProgram
from infobounds.maths.rationals import integer_multiple

_SHORTEN_UP_TO = 7  # variables


class Fact(NamedTuple):
    """A non-negative form: `scale` times its source. Key 0 is the constant."""

    form: Mapping[int, int]
    source: Basic | Relation | None
    scale: int = 1


Sum = list[tuple[Fraction, Fact]]
Polymatroid = dict[int, Fraction]  # an entropy for each set, and under key 0 the constant 1

_ONE = Fact({0: 1}, None)


def decide(goal: Form, conditions: Sequence[Fact], count: int) -> Sum | Polymatroid:
    """Cheap attempts at either answer come before the program over all 2**count entropies."""
    facts = [_ONE, *conditions]
    mentioned = {*goal, *(mask for fact in facts for mask in fact.form)}
    few = facts + _basic(among(chain_rule_sets(mentioned, count)))
    if not _distance(goal, few, count).value:
        return _shortest(goal, few)
    if simple := _one_shared_bit(goal, conditions, count):
        return simple
    facts += _basic(elemental(count))
    optimum = _distance(goal, facts, count)
    if optimum.value:
        return _polymatroid(optimum, goal, facts, count)
    if count <= _SHORTEN_UP_TO:
        return _shortest(goal, facts + _basic(among(range(1 << count))))
    return [(weight, facts[index]) for index, weight in optimum.weights.items()]


def _basic(inequalities: Iterable[Basic]) -> list[Fact]:
    return [Fact(each.form(), each) for each in inequalities]


def _solve(goal: Form, forms: list[Mapping[int, int]], costs: list[int]) -> Optimum:
    rows = {mask: row for row, mask in enumerate(sorted({*goal}.union(*forms)))}
    columns = SparseMatrix.of(len(rows), [{rows[m]: c for m, c in form.items()} for form in forms])
    return SparseProgram(columns, costs).solve([goal.get(mask, 0) for mask in rows])


def _distance(goal: Form, facts: list[Fact], count: int) -> Optimum:
    """How much H(everything) and constant the goal needs to become a sum of the facts."""
    forms = [*(fact.form for fact in facts), {(1 << count) - 1: -1}, {0: -1}]
    return _solve(goal, forms, [0] * len(facts) + [1, 1])


def _shortest(goal: Form, facts: list[Fact]) -> Sum:
    optimum = _solve(goal, [fact.form for fact in facts], [1] * len(facts))
    return [(weight, facts[index]) for index, weight in optimum.weights.items()]


def _one_shared_bit(goal: Form, conditions: Sequence[Fact], count: int) -> Polymatroid | None:
    """Try each way for some variables to be one and the same bit, and the rest constant."""

    def value(form: Mapping[int, Fraction | int], sharing: int) -> Fraction | int:
        return sum(weight for mask, weight in form.items() if mask & sharing or not mask)

    for sharing in sorted(range(1 << count), key=int.bit_count):
        if value(goal, sharing) < 0 and all(value(c.form, sharing) >= 0 for c in conditions):
            return {mask: Fraction(bool(mask & sharing) or not mask) for mask in range(1 << count)}
    return None


def _polymatroid(optimum: Optimum, goal: Form, facts: list[Fact], count: int) -> Polymatroid:
    """The dual point is a polymatroid, with the constant's weight as its first coordinate."""
    unit, *entropies = (-each for each in optimum.point)
    if not any(0 in form for form in [goal, *(fact.form for fact in facts[1:])]):
        entropies = [Fraction(each) for each in integer_multiple(entropies)[0]]
    elif unit:
        entropies = [each / unit for each in entropies]
    else:  # a direction of failure: follow it from a point that meets the conditions
        start = _distance({0: Fraction(-1)}, facts, count).point
        height = sum(weight * start[mask] / start[0] for mask, weight in goal.items())
        steps = max(Fraction(height), Fraction(0)) // optimum.value + 1
        entropies = [a / start[0] + steps * b for a, b in zip(start[1:], entropies)]
    return dict(enumerate([Fraction(1), *entropies]))
