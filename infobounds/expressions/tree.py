"""Parsed expressions."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction

from infobounds.errors import InputError, Place, quoted, unknown

COMPARISONS = ("<=", ">=", "==", "!=", "<", ">")

# Each function's least and greatest number of arguments.
FUNCTIONS = {
    "min": (1, None),
    "max": (1, None),
    "abs": (1, 1),
    "pos": (1, 1),
    "log2": (1, 1),
    "h": (1, 1),
    "top": (2, 2),
}


@dataclass(frozen=True)
class Expression:
    """A node of an expression tree. Equal trees are equal wherever they were written.

    `op` is "number", "name", "neg", "not", "and", "or", "if" (condition, then, else), a binary
    operator or a function. "+" takes any number of arguments, and `a - b` is `a + neg(b)`.
    """

    op: str
    args: tuple[Expression, ...] = ()
    name: str = ""
    number: Fraction = Fraction(0)
    text: str = field(default="", compare=False, repr=False)  # the whole of the parsed text
    column: int = field(default=1, compare=False, repr=False)
    place: Place = field(default=Place(), compare=False, repr=False)

    def walk(self) -> Iterator[Expression]:
        yield self
        for argument in self.args:
            yield from argument.walk()

    def names(self) -> frozenset[str]:
        return frozenset(node.name for node in self.walk() if node.op == "name")

    def combine(self, op: str, *args: Expression) -> Expression:
        """A new node whose errors point where this one was written."""
        return replace(self, op=op, args=args, name="", number=Fraction(0))

    def say(self, cause: str) -> str:
        whole = self.text.strip() in ("", self.name, str(self.number))
        where = "" if whole else f" (column {self.column} of {quoted(self.text, 90)})"
        return self.place.say(cause + where)

    def error(self, cause: str) -> InputError:
        return InputError(self.say(cause))

    def require_names(self, known: Collection[str], kind: str) -> None:
        """Check that this is a numeric expression over the known names."""
        for node in self.walk():
            if node.op == "name" and node.name not in known:
                raise node.error(unknown(kind, node.name, known))
            if node.op in ("top", "@"):
                raise node.error(f"'{node.op}' applies only to the signals of a linear channel")


def constant(value: Fraction | int) -> Expression:
    return Expression("number", number=Fraction(value), text=str(value))
