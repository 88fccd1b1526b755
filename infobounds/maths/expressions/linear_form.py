"""Relations that are linear in some of their names."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from infobounds.maths.expressions.tree import COMPARISONS, Expression, constant

_ONE, _ZERO = constant(1), constant(0)


class LinearRow(NamedTuple):
    """sum(weights * variables) <= value, where neither weights nor value holds a variable."""

    weights: tuple[Expression, ...]
    value: Expression
    text: str
    strict: bool  # written with < or >


def linear_rows(relation: Expression, variables: Sequence[str]) -> list[LinearRow]:
    """A relation as `<=` rows. An equality gives two."""
    if relation.op == "and":
        return [row for part in relation.args for row in linear_rows(part, variables)]
    if relation.op not in COMPARISONS or relation.op == "!=":
        raise relation.error("expected an inequality, such as 'R1 + R2 <= n'")
    left, right = relation.args
    sides = {"<": [(left, right)], ">": [(right, left)], "=": [(left, right), (right, left)]}
    rows = []
    for small, large in sides[relation.op[0]]:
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
