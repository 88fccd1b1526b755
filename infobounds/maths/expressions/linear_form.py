"""Relations that are linear in some of their names."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from infobounds.maths.expressions.exact import evaluate
from infobounds.maths.expressions.tree import COMPARISONS, Expression, constant

MAX_BRANCHES = 256

_ONE, _ZERO = constant(1), constant(0)
_PIECEWISE = ("min", "max", "pos", "abs")


class LinearRow(NamedTuple):
    """sum(weights * variables) <= value, where neither weights nor value holds a variable."""

    weights: tuple[Expression, ...]
    value: Expression
    text: str
    strict: bool  # written with < or >


def linear_rows(relation: Expression, variables: Sequence[str]) -> list[LinearRow]:
    """A relation as `<=` rows. An equality gives two, and so does `x <= min(y, z)`."""
    if relation.op == "and":
        return [row for part in relation.args for row in linear_rows(part, variables)]
    if relation.op not in COMPARISONS or relation.op == "!=":
        raise relation.error("expected an inequality, such as 'R1 + R2 <= n'")
    left, right = relation.args
    sides = {"<": [(left, right)], ">": [(right, left)], "=": [(left, right), (right, left)]}
    rows = []
    pairs = [
        pair
        for small, large in sides[relation.op[0]]
        for pair in _choices([_branches(small, variables, 1), _branches(large, variables, -1)])
    ]
    for small, large in pairs:
        lower, upper = _form(small, variables), _form(large, variables)
        weights = tuple(_difference(lower.get(name), upper.get(name)) for name in variables)
        rows.append(
            LinearRow(
                weights,
                _difference(upper.get(None), lower.get(None)),
                relation.text,
                relation.op in "<>",
            )
        )
    return rows


def _branches(node: Expression, variables: Sequence[str], sign: int) -> list[Expression]:
    """Expressions of which this is the largest, or for a negative `sign` the least."""
    op, args = node.op, node.args
    if not any(each.op in _PIECEWISE for each in node.walk()) or node.names().isdisjoint(variables):
        return [node]
    if op in _PIECEWISE:
        if (op == "min") != (sign < 0):
            inside = ", ".join(name for name in variables if name in node.names())
            raise node.error(
                f"must be linear in {inside}; on this side, {op} allows either of two relations, "
                "and only relations that all hold can be stated"
            )
        extra = {"pos": [_ZERO], "abs": [node.combine("neg", args[0])]}.get(op, [])
        return [branch for each in (*args, *extra) for branch in _branches(each, variables, sign)]
    if op in ("*", "/") and not (factor := args[op == "/" or bool(args[0].names())]).names():
        sign *= -1 if evaluate(factor, {}) < 0 else 1
    elif op not in ("+", "neg"):
        return [node]
    options = [_branches(each, variables, -sign if op == "neg" else sign) for each in args]
    return [node.combine(op, *chosen) for chosen in _choices(options)]


def _choices(options: Sequence[Sequence[Expression]]) -> Iterator[tuple[Expression, ...]]:
    if math.prod(map(len, options)) > MAX_BRANCHES:
        cause = f"its min and max stand for more than the limit of {MAX_BRANCHES} relations"
        raise options[0][0].place.limit(cause)
    return itertools.product(*options)


def _difference(left: Expression | None, right: Expression | None) -> Expression:
    if right is None:
        return left or _ZERO
    negated = right.combine("neg", right)
    return negated if left is None else left.combine("+", left, negated)


def _form(expression: Expression, variables: Sequence[str]) -> dict[str | None, Expression]:
    """Each variable's coefficient, and under None the constant."""
    op, args = expression.op, expression.args
    if expression.names().isdisjoint(variables):
        return {None: expression}
    if op == "name":
        return {expression.name: _ONE}
    forms = [_form(argument, variables) for argument in args]
    if op == "+":
        parts: dict[str | None, list[Expression]] = {}
        for form in forms:
            for key, part in form.items():
                parts.setdefault(key, []).append(part)
        return {
            key: expression.combine("+", *each) if len(each) > 1 else each[0]
            for key, each in parts.items()
        }
    if op == "neg":
        return {key: expression.combine(op, part) for key, part in forms[0].items()}
    if op in ("*", "/") and set(forms[1]) == {None}:
        return {key: expression.combine(op, part, args[1]) for key, part in forms[0].items()}
    if op == "*" and set(forms[0]) == {None}:
        return {key: expression.combine(op, args[0], part) for key, part in forms[1].items()}
    inside = ", ".join(name for name in variables if name in expression.names())
    raise expression.error(f"must be linear in {inside}")
