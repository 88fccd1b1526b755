"""Expressions at given parameter values, free of how they were spelt."""

from __future__ import annotations

import json
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from infobounds.maths.expressions.exact import evaluate
from infobounds.maths.expressions.tree import SHIFTS, Expression, constant
from infobounds.maths.rationals import Values
from infobounds.support.errors import InputError

if TYPE_CHECKING:
    from infobounds.network.tables import Table

_ON_SIGNALS = (*SHIFTS, "@")
_COMMUTATIVE = ("*", "min", "max", "^", "&", "|", "==", "!=")


def at_values(node: Expression, values: Values) -> Expression:
    """The expression with each part that has a rational value replaced by it."""
    if node.names() <= values.keys() and all(each.op not in _ON_SIGNALS for each in node.walk()):
        with suppress(InputError):  # an irrational value, or a branch that is never taken
            return constant(evaluate(node, values))
    args = tuple(at_values(each, values) for each in node.args)
    if node.op == "if" and args[0].op == "number":
        return args[1 if args[0].number else 2]
    return replace(node, args=args)


def table_entry(table: Table, row: int, column: int) -> Expression:
    if (row, column) in table.formulas:
        return table.formulas[row, column]
    return constant(Fraction(repr(float(table.numbers[row, column]))))


def normal_form(node: Expression, values: Values) -> str:
    """Text that two expressions share only if they are equal. Equal rationals always do."""
    return _text(at_values(node, values))


def _text(node: Expression) -> str:
    terms = sorted((part, str(size)) for part, size in _sum(node).items() if size)
    return "[" + ",".join(f"{size}*{part}" for part, size in terms) + "]"


def _sum(node: Expression) -> dict[str, Fraction]:
    """A coefficient for each term, with the number 1 under "1"."""
    op, args = node.op, node.args
    if not args:
        return {"1": node.number} if op == "number" else {json.dumps(node.name): Fraction(1)}
    if op in ("+", "neg"):
        scaled = [(Fraction(1 if op == "+" else -1), each) for each in args]
    elif op == "*" and args[0].op == "number":
        scaled = [(args[0].number, args[1])]
    elif op in ("*", "/") and args[1].op == "number" and args[1].number:
        scaled = [(args[1].number if op == "*" else 1 / args[1].number, args[0])]
    else:
        texts = list(map(_text, args))
        return {f"{op}({','.join(sorted(texts) if op in _COMMUTATIVE else texts)})": Fraction(1)}
    total = defaultdict[str, Fraction](Fraction)
    for factor, each in scaled:
        for part, size in _sum(each).items():
            total[part] += factor * size
    return total
