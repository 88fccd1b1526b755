"""Text to expression trees.

Precedence is Python's. Python's own parser is not used: it rounds decimals, reserves names such
as `lambda`, drops what follows `#`, and rejects `2R1` and `≤`.
"""

from __future__ import annotations

import math
import numbers
import re
from decimal import Decimal
from fractions import Fraction

from infobounds.maths.expressions.doubts import doubts
from infobounds.maths.expressions.tokens import (
    KEYWORDS,
    PERCENT,
    POSITIVE_PART,
    Token,
    located,
    tokenize,
)
from infobounds.maths.expressions.tree import COMPARISONS, FUNCTIONS, Expression
from infobounds.support.errors import InputError, LimitError, Place, quoted, unknown

MAX_LENGTH = 20_000
MAX_NESTING = 60
MAX_DIGITS = 400  # of a number, and of its decimal exponent; any float fits

_COMPARE, _SUM, _PRODUCT, SIGN, _POWER = 5, 9, 10, 11, 12
PRECEDENCE = {
    "if": 1, "or": 2, "and": 3, **dict.fromkeys(COMPARISONS, _COMPARE), "|": 6, "^": 7, "&": 8,
    "+": _SUM, "-": _SUM, **dict.fromkeys(("*", "/", "//", "%", "@"), _PRODUCT), "**": _POWER,
}  # fmt: skip


def parse(
    value: object,
    place: Place,
    *,
    information: bool = False,
    of_symbols: bool = False,
    quiet: bool = False,
) -> Expression:
    """Parse text, or wrap a number. A float means the decimal that it prints as.

    With `information`, a term such as `I(X;Y|Z)` is a name, left for the caller to read.
    `of_symbols` says that bitwise operators are to be expected, and `quiet` gives no warnings.
    """
    text = _as_text(value, place)
    if len(text) > MAX_LENGTH:
        raise place.limit(f"an expression of {len(text):,} characters; the limit is {MAX_LENGTH:,}")
    tokens = tokenize(text, place, information)
    expression = _Parser(text, place, tokens).whole()
    if not quiet and (doubt := next(doubts(expression, tokens, of_symbols), None)):
        place.warn(doubt)
    return expression


def written_name(name: str) -> str:
    """A name as an expression refers to it: in backticks, unless it is a plain word."""
    return name if re.fullmatch(r"[^\W\d]\w*", name) and name not in KEYWORDS else f"`{name}`"


def _as_text(value: object, place: Place) -> str:
    if isinstance(value, str):
        if re.fullmatch(r"\s*-?[0-9]+,[0-9]+\s*%?\s*", value):
            raise place.error(f"{quoted(value)} is ambiguous; write a decimal point, and no commas")
        percentage = re.fullmatch(r"\s*([0-9.]+)\s*%\s*", value)
        return f"{percentage[1]}/100" if percentage else value
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise place.error(f"expected a number or an expression, not {quoted(value)}")
    if isinstance(value, numbers.Rational):
        if max(abs(int(value.numerator)), int(value.denominator)) >= 10**MAX_DIGITS:
            raise place.limit(f"a number of more than {MAX_DIGITS} digits")
    elif not (value.is_finite() if isinstance(value, Decimal) else math.isfinite(value)):
        raise place.error(f"expected a finite number, not {value}")
    return str(value)


class _Parser:
    def __init__(self, text: str, place: Place, tokens: list[Token]) -> None:
        self.text, self.place = text, place
        self.pending = tokens[::-1]
        self.heights: dict[int, int] = {}
        self.nesting = 0

    def whole(self) -> Expression:
        result = self.expression(0)
        if self.pending[-1].kind != "end":
            raise self.expected("an operator")
        return result

    def expression(self, above: int) -> Expression:
        self.nesting += 1
        self.require_shallow(self.nesting)
        left = self.operand(above)
        while (level := PRECEDENCE.get(self.pending[-1].text, 0)) > above:
            left = self.continuation(left, level)
        self.nesting -= 1
        return left

    def continuation(self, left: Expression, level: int) -> Expression:
        first = self.pending[-1]
        if level in (_SUM, _COMPARE):
            parts, previous = [left] if level == _SUM else [], left
            while PRECEDENCE.get(self.pending[-1].text) == level:
                token, right = self.pending.pop(), self.expression(level)
                if level == _COMPARE:
                    parts.append(self.node(token.text, token, previous, right))
                else:
                    parts.append(self.node("neg", token, right) if token.text == "-" else right)
                previous = right
            op = "+" if level == _SUM else "and"
            return self.node(op, first, *parts) if len(parts) > 1 else parts[0]
        self.pending.pop()
        if first.text == "if":
            condition = self.expression(level)
            self.take("else")
            return self.node("if", first, condition, left, self.expression(0))
        right = self.expression(SIGN if first.text == "**" else level)
        return self.node(first.text, first, left, right)

    def operand(self, above: int) -> Expression:
        token = self.pending[-1]
        if not token.starts_operand and token.text not in ("-", "+", "not"):
            raise self.expected("a number, a name or '('")
        self.pending.pop()
        if token.starts_operand:
            atom = self.atom(token)
            while self.pending[-1].text == POSITIVE_PART:
                atom = self.node("pos", self.pending.pop(), atom)
            # `2R1` is a product, except after `/` or `**`, where readers disagree on its meaning.
            if token.kind == "number" and self.pending[-1].kind == "name" and above < _PRODUCT:
                return self.node("*", token, atom, self.expression(_PRODUCT))
            return atom
        if token.text == "not":
            return self.node("not", token, self.expression(_COMPARE - 1))
        inner = self.expression(SIGN)
        return self.node("neg", token, inner) if token.text == "-" else inner

    def atom(self, token: Token) -> Expression:
        if token.kind == "number":
            number = self.number(token)
            if self.pending[-1].text == PERCENT:
                self.pending.pop()
                number /= 100
            return self.node("number", token, number=number)
        if token.kind == "name":
            if self.pending[-1].text == "(":
                return self.call(token)
            return self.node("name", token, name=token.text.strip("`"))
        inner = self.expression(0)
        self.take(")" if token.text == "(" else "]")
        if token.text == "[" and self.pending[-1].text != POSITIVE_PART:  # [x] can mean rounding
            cause = "square brackets are only for the positive part, [x]^+"
            raise self.place.error(located(cause, token, self.text))
        return inner

    def call(self, function: Token) -> Expression:
        here = self.node("name", function, name=function.text)
        if function.text in ("H", "I"):
            raise here.error("the term's bracket is not closed, or holds another bracket")
        if function.text not in FUNCTIONS:
            raise here.error(unknown("function", function.text, FUNCTIONS))
        self.take("(")
        arguments = [self.expression(0)]
        while self.pending[-1].text == ",":
            self.pending.pop()
            arguments.append(self.expression(0))
        self.take(")")
        least, most = FUNCTIONS[function.text]
        if not least <= len(arguments) <= (most or len(arguments)):
            wanted = "1 argument" if least == 1 else f"{least} arguments"
            raise here.error(f"{function.text} takes {wanted}, not {len(arguments)}")
        return self.node(function.text, function, *arguments)

    def number(self, token: Token) -> Fraction:
        exponent = token.text.lower().partition("e")[2]
        if len(token.text) > MAX_DIGITS or abs(int(exponent or 0)) > MAX_DIGITS:
            cause = f"the number {quoted(token.text, 20)} is past the limit of {MAX_DIGITS} digits"
            raise self.place.limit(cause)
        return Fraction(token.text)

    def node(
        self,
        op: str,
        token: Token,
        *args: Expression,
        name: str = "",
        number: Fraction = Fraction(0),
    ) -> Expression:
        result = Expression(op, args, name, number, self.text, token.column, self.place)
        self.heights[id(result)] = 1 + max((self.heights[id(each)] for each in args), default=0)
        self.require_shallow(self.heights[id(result)])
        return result

    def require_shallow(self, depth: int) -> None:
        if depth > MAX_NESTING:
            raise LimitError(self.place.say(f"nested more than {MAX_NESTING} deep"))

    def take(self, symbol: str) -> None:
        if self.pending[-1].text != symbol:
            raise self.expected(f"'{symbol}'")
        self.pending.pop()

    def expected(self, what: str) -> InputError:
        token = self.pending[-1]
        found = "the end" if token.kind == "end" else quoted(token.text)
        cause = located(f"expected {what} but found {found}", token, self.text)
        if self.text[: token.column - 1].rstrip().endswith(")+"):
            cause += "; the positive part is written (x)^+ or pos(x)"
        return self.place.error(cause)
