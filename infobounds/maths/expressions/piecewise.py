"""Piecewise-linear expressions, cut into cones on each of which they are linear.

A cone's coordinates are the free names and then a unit, by which every constant is multiplied.
Real values of the names are its points with the unit at 1.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from typing import TypeVar

from infobounds.maths.expressions.exact import evaluate
from infobounds.maths.expressions.tree import COMPARISONS, Expression, constant
from infobounds.maths.polyhedra.cones import Cone
from infobounds.maths.rationals import Values
from infobounds.support.errors import LimitError
from infobounds.support.progress import pulse

MAX_PIECES = 20_000

Form = tuple[Fraction | int, ...]
_Result = TypeVar("_Result")
_OPPOSITE = {"<=": ">", "<": ">=", ">=": "<", ">": "<=", "==": "!=", "!=": "=="}


class _Bends(Exception):
    """The answer differs on the two sides of a form."""

    def __init__(self, form: Form) -> None:
        self.form = form


def added(*forms: Form) -> Form:
    return tuple(map(sum, zip(*forms)))


def scaled(factor: Fraction | int, form: Form) -> Form:
    factor = factor.numerator if factor.denominator == 1 else factor  # integers are far faster
    return tuple(factor * each for each in form)


def subtracted(left: Form, right: Form) -> Form:
    return tuple(a - b for a, b in zip(left, right))


def sign_on(cone: Cone, form: Form) -> int:
    """1 if the form is at least 0, -1 if at most, and 0 if both. Call it within `pieces`."""
    heights = cone.heights(form)
    is_above, is_below = max(heights) > 0, min(heights) < 0
    if is_above and is_below:
        raise _Bends(form)
    return is_above - is_below


def pieces(cone: Cone, study: Callable[[Cone], _Result]) -> Iterator[tuple[Cone, _Result]]:
    """Halve the cone wherever `study` meets a form of both signs, until each piece answers."""
    waiting, count = [cone], 1
    while waiting:
        pulse()
        piece = waiting.pop()
        try:
            result = study(piece)
        except _Bends as bend:
            waiting += [piece.cut(scaled(-1, bend.form)), piece.cut(bend.form)]
            if (count := count + 1) > MAX_PIECES:
                raise LimitError(f"more than the limit of {MAX_PIECES:,} regimes") from None
        else:
            yield piece, result


class Piecewise:
    """Expressions in the `free` names, with the others at their `constants`."""

    def __init__(self, free: Sequence[str], constants: Values) -> None:
        self.free, self.constants = tuple(free), constants
        self._axes = {
            name: tuple(int(name == other) for other in (*free, None)) for name in (*free, None)
        }
        self.zero = scaled(0, self._axes[None])
        self._values: dict[int, tuple[Expression, Fraction | None]] = {}

    def value(self, node: Expression) -> Fraction | None:
        """The value of an expression that has no free name."""
        if id(node) not in self._values:  # holding the node keeps its id
            is_constant = node.names() <= self.constants.keys()
            self._values[id(node)] = node, evaluate(node, self.constants) if is_constant else None
        return self._values[id(node)][1]

    def form(self, node: Expression, cone: Cone) -> Form:
        """The linear form that the expression equals on the whole cone. Call it within `pieces`."""
        op, args = node.op, node.args
        if (value := self.value(node)) is not None:
            return scaled(value, self._axes[None])
        if op == "name":
            return self._axes[node.name]
        if op in ("*", "/"):
            factor, other = self._split_product(node)
            return scaled(factor, self.form(other, cone))
        if op not in ("+", "neg", "min", "max", "pos", "abs"):
            raise node.error("for all gains, only sums, multiples, min, max, pos and abs will do")
        forms = [self.form(each, cone) for each in args]
        if op in ("+", "neg"):
            return added(*forms) if op == "+" else scaled(-1, forms[0])
        forms += {"pos": [self.zero], "abs": [scaled(-1, forms[0])]}.get(op, [])
        if op == "min":
            return scaled(-1, _largest([scaled(-1, form) for form in forms], cone))
        return _largest(forms, cone)

    def with_unit(self, node: Expression, unit: int) -> Expression:
        """The expression with each constant multiplied by `unit`."""
        if (value := self.value(node)) is not None:
            return constant(value * unit)
        if node.op in ("*", "/"):
            factor, other = self._split_product(node)
            return node.combine("*", constant(factor), self.with_unit(other, unit))
        if not node.args:
            return node
        return node.combine(node.op, *(self.with_unit(each, unit) for each in node.args))

    def where(self, conditions: Sequence[Expression]) -> list[Cone]:
        """Closed cones that together hold every point at which all the conditions hold."""
        cones = [Cone.orthant(len(self.zero))]
        for condition in conditions:
            cones = [part for cone in cones for part in self._where(condition, True, cone)]
        return cones

    def _where(self, node: Expression, truth: bool, cone: Cone) -> list[Cone]:
        if (value := self.value(node)) is not None:
            return [cone] if bool(value) == truth else []
        if node.op == "not":
            return self._where(node.args[0], not truth, cone)
        if node.op in ("and", "or"):
            cones = [cone]
            if (node.op == "or") == truth:
                cones = [part for each in node.args for part in self._where(each, truth, cone)]
            else:
                for each in node.args:
                    cones = [part for whole in cones for part in self._where(each, truth, whole)]
            if len(cones) > MAX_PIECES:
                raise LimitError(f"more than the limit of {MAX_PIECES:,} regimes")
            return cones
        if node.op not in COMPARISONS:
            raise node.error("expected a comparison, such as 'a <= b'")
        op, (left, right) = node.op if truth else _OPPOSITE[node.op], node.args
        sides = pieces(cone, lambda at: subtracted(self.form(left, at), self.form(right, at)))
        parts = (_satisfying(piece, form, op) for piece, form in sides)
        return [part for part in parts if part and has_real_points(part)]

    def _split_product(self, node: Expression) -> tuple[Fraction, Expression]:
        left, right = node.args
        if (factor := self.value(right)) is not None and (factor or node.op == "*"):
            return (factor if node.op == "*" else 1 / factor), left
        if node.op == "*" and (factor := self.value(left)) is not None:
            return factor, right
        raise node.error("this is not piecewise linear in the parameters")


def has_real_points(cone: Cone) -> bool:
    return any(ray[-1] for ray in cone.rays)


def _satisfying(cone: Cone, form: Form, op: str) -> Cone | None:
    """The closure of the part where `form op 0`."""
    if op == "==":
        return cone.cut(form).cut(scaled(-1, form))
    if op == "!=":
        return cone if any(cone.heights(form)) else None
    form = scaled(-1, form) if op.startswith(">") else form
    return cone.cut(form) if op.endswith("=") or min(cone.heights(form)) < 0 else None


def _largest(forms: list[Form], cone: Cone) -> Form:
    heights = list(map(cone.heights, forms))
    highest = list(map(max, zip(*heights)))
    if highest in heights:
        return forms[heights.index(highest)]
    for one, other in combinations(forms, 2):
        sign_on(cone, subtracted(one, other))
    raise AssertionError("forms that are all in order have a largest")
