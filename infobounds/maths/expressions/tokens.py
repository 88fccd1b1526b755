"""Text to tokens. The marks whose meaning depends on their neighbours are settled here."""

from __future__ import annotations

import re
from typing import NamedTuple

from infobounds.support.errors import Place, quoted

# What a paste from a PDF or a word processor brings.
PASTED_SYMBOLS = {
    "≤": "<=", "⩽": "<=", "≦": "<=", "≥": ">=", "⩾": ">=", "≧": ">=", "≠": "!=",
    "−": "-", "–": "-", "‐": "-", "‑": "-", "×": "*", "·": "*", "⋅": "*", "∗": "*",
}  # fmt: skip
KEYWORDS = ("if", "else", "and", "or", "not")
POSITIVE_PART, PERCENT = "^+", "percent sign"

_TOKEN = re.compile(
    r"(?P<space>[\s\u200b]+)"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<information>[HI]\s*\([^()]*\))"
    r"|(?P<positive>[⁺₊]|\^\s*(?:\{\s*\+\s*\}|\(\s*\+\s*\))|(?<=[)\]])_(?:\+|\{\+\}))"
    r"|(?P<negative>[⁻₋]|\^\s*(?:\{\s*[-−]\s*\}|\(\s*[-−]\s*\)))"
    r"|(?P<name>[^\W\d]\w*|`[^`]+`)"
    r"|(?P<symbol>\*\*|//|<=|>=|==|!=|.)",
    re.DOTALL,
)
_NEGATIVE_PART = "the negative part of x is pos(-x) to some and min(x, 0) to others; write one"


class Token(NamedTuple):
    kind: str
    text: str
    column: int
    spaced: bool = False  # there is space before it

    @property
    def starts_operand(self) -> bool:
        return self.kind in ("number", "name") or self.text in ("(", "[")


def located(cause: str, token: Token, text: str) -> str:
    return f"{cause} (column {token.column} of {quoted(text, 90)})"


def tokenize(text: str, place: Place, information: bool) -> list[Token]:
    """The tokens, and then one of the kind "end"."""
    written = _as_written(text, place, information)
    end = Token("end", "", len(text) + 1)
    tokens: list[Token] = []
    for before, token, sign, after in zip(
        [end, *written], written, [*written[1:], end], [*written[2:], end, end]
    ):
        doubt = None
        if token.kind == "negative":
            doubt = _NEGATIVE_PART
        elif token.text == "^" and sign.text in ("+", "-"):
            doubt = _doubt_of_caret(sign, after)
        elif token.text == "%":
            doubt = _doubt_of_percent(before, token, sign, after)
            if before.kind == "number" and not _is_divisor(sign, after):
                token = token._replace(text=PERCENT)
        elif token.text == "+" and before.text == "^" and not sign.starts_operand:
            token = tokens.pop()._replace(text=POSITIVE_PART)
        if doubt:
            raise place.error(located(doubt, token, text))
        tokens.append(token)
    return [*tokens, end]


def _as_written(text: str, place: Place, information: bool) -> list[Token]:
    tokens: list[Token] = []
    spaced = False
    for match in _TOKEN.finditer(text):
        kind, word = match.lastgroup or "", match.group()
        if kind == "symbol" or word in KEYWORDS:
            kind, word = "symbol", "==" if word == "=" else PASTED_SYMBOLS.get(word, word)
        if kind == "positive":
            kind, word = "symbol", POSITIVE_PART
        if kind == "information":
            if not information:
                cause = f"{quoted(word)} has no place here; the binary entropy is written h(p)"
                raise place.error(cause)
            if tokens and (tokens[-1].kind == "number" or tokens[-1].text == ")"):
                tokens.append(Token("symbol", "*", match.start() + 1))
            kind = "name"
        if kind != "space":
            tokens.append(Token(kind, word, match.start() + 1, spaced))
        spaced = kind == "space"
    return tokens


def _doubt_of_caret(sign: Token, after: Token) -> str | None:
    if sign.text == "-":
        return None if after.starts_operand else _NEGATIVE_PART
    if after.starts_operand and (after.spaced or not sign.spaced):  # unlike `a ^ +b`
        return (
            "'a^+ b' could be a positive part, as in 'pos(a) * b' or 'pos(a) + b', "
            "or the exclusive or 'a ^ b'; write one of these"
        )
    return None


def _is_divisor(first: Token, second: Token) -> bool:
    """Whether what follows a `%` makes it a remainder, as in `7 % 2` and `7 % -2`."""
    is_signed = first.text in ("+", "-") and first.spaced and not second.spaced
    return first.starts_operand or is_signed


def _doubt_of_percent(before: Token, mark: Token, first: Token, second: Token) -> str | None:
    if before.kind != "number":
        doubtful = first.text == "+" or (first.text == "-" and second.spaced)
    elif _is_divisor(first, second):  # `50% c`, `50% -c`
        doubtful = not mark.spaced and first.spaced and first.kind != "number"
    else:  # `50%-c`
        doubtful = first.text == "-" and not second.spaced
    cause = "'%' could be a percentage, written 'a/100', or a remainder, written 'a % (b)'"
    return cause if doubtful else None
