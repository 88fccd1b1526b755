"""Prefixes of inputs at the differences of gains, as formulas."""

from __future__ import annotations

from fractions import Fraction
from itertools import permutations

from infobounds.maths.expressions.exact import evaluate
from infobounds.maths.expressions.printing import expression_text
from infobounds.maths.expressions.tree import Expression
from infobounds.maths.rationals import Values
from infobounds.network.linear_channel import LinearChannel


def difference_prefixes(channel: LinearChannel) -> list[Expression]:
    """Where two inputs meet in an output, the levels of one that lie above the other.

    After those come the levels that lie above where another output's share of the other ends.
    """
    outputs = list((channel.shifts or {}).values())
    meetings = [pair for shifts in outputs for pair in permutations(shifts, 2)]
    first: list[tuple[str, Expression]] = []
    second: list[tuple[str, Expression]] = []
    for one, other in meetings:
        if one.signal == other.signal:
            continue
        lead = one.gain, Expression("neg", (other.gain,))
        first.append((one.signal, Expression("pos", (Expression("+", lead),))))
        for elsewhere in (shift for shifts in outputs for shift in shifts):
            if elsewhere.signal == other.signal and elsewhere.gain != other.gain:
                reach = Expression("pos", (Expression("+", (*lead, elsewhere.gain)),))
                second.append((one.signal, Expression("min", (one.gain, reach))))
    return [
        Expression("top", (Expression("name", name=signal), length))
        for signal, length in dict.fromkeys([*first, *second])
    ]


def distinct_at(prefixes: list[Expression], values: Values) -> list[str]:
    """The first of the prefixes that are the same at these values, unless they are empty there."""
    chosen: dict[tuple[str, Fraction], str] = {}
    for prefix in prefixes:
        if length := evaluate(prefix.args[1], values):
            chosen.setdefault((prefix.args[0].name, length), expression_text(prefix))
    return list(chosen.values())
