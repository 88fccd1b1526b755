"""The certificate's JSON, read so that every error names its place, and the ways to fail."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from contextvars import ContextVar
from fractions import Fraction
from typing import Any, TypeVar

Path = tuple[str | int, ...]  # the keys and indices that lead to a value in the certificate

WATCHER: ContextVar[Callable[[], None]] = ContextVar("watcher", default=lambda: None)

Number = int | Fraction
Row = TypeVar("Row")

_RATIONAL = re.compile(r"-?[0-9]{1,2000}(/[1-9][0-9]{0,1999}|\.[0-9]{1,2000})?")
_LONGEST_SHOWN = 60


class Damaged(Exception):
    """The certificate is not in the format, so it has no verdict."""

    def __init__(self, cause: str, path: Path = ()) -> None:
        place = "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in path)
        super().__init__(f"{place.removeprefix('.')}: {cause}" if path else cause)
        self.cause = cause
        self.path = path


class TooLarge(Damaged):
    """The certificate is past one of the kernel's limits."""


class NotProved(Exception):
    """The certificate is in the format, and does not prove what it states."""


def require(condition: object, fault: str) -> None:
    if not condition:
        raise NotProved(fault)


def tick() -> None:
    """Long loops call this. A caller's watcher may raise an exception to end them."""
    WATCHER.get()()


def shown(value: object) -> str:
    """A value for a message, with control characters escaped."""
    text = repr(value)
    return text if len(text) <= _LONGEST_SHOWN else text[:_LONGEST_SHOWN] + "..."


def exact(value: Fraction) -> Number:
    """Whole numbers become ints, which are far faster."""
    return value.numerator if value.denominator == 1 else value


class Entry:
    """A value in the certificate, and the path to it."""

    def __init__(self, value: Any, path: Path = ()) -> None:
        self.value = value
        self.path = path

    def error(self, cause: str) -> Damaged:
        return Damaged(cause, self.path)

    def _unexpected(self, wanted: str) -> Damaged:
        return self.error(f"expected {wanted}, not {shown(self.value)}")

    def _table(self) -> Mapping[str, Any]:
        if not isinstance(self.value, (dict, Mapping)):
            raise self._unexpected("a table")
        return self.value

    def has(self, key: str) -> bool:
        return key in self._table()

    def __getitem__(self, key: str) -> Entry:
        if not self.has(key):
            raise self.error(f"the key {shown(key)} is missing")
        return Entry(self.value[key], (*self.path, key))

    def get(self, key: str, default: object) -> Entry:
        return Entry(self._table().get(key, default), (*self.path, key))

    def only(self, *keys: str) -> Entry:
        """This table. Any other key is refused, since its writer may have meant something by it."""
        for key in self._table():
            if key not in keys:
                raise self.error(f"unknown key {shown(key)}; the keys are {', '.join(keys)}")
        return self

    def without(self, *keys: str) -> Entry:
        """The rest of this table, once these keys have been read."""
        return Entry({key: x for key, x in self._table().items() if key not in keys}, self.path)

    def items(self) -> list[tuple[str, Entry]]:
        """The members of a table, sorted, since the order of keys means nothing."""
        keys = sorted(Entry(key, self.path).text() for key in self._table())
        return [(key, self[key]) for key in keys]

    def known_items(self, known: Collection[str], kind: str) -> list[tuple[str, Entry]]:
        return [(Entry(key, self.path).choice(known, kind), entry) for key, entry in self.items()]

    def named_items(self) -> list[tuple[str, Entry]]:
        return [(Entry(key, self.path).name(), entry) for key, entry in self.items()]

    def elements(self, count: int | None = None) -> list[Entry]:
        if not isinstance(self.value, (list, tuple)):
            raise self._unexpected("a list")
        if count is not None and len(self.value) != count:
            raise self._unexpected(f"a list of {count}")
        return [Entry(each, (*self.path, index)) for index, each in enumerate(self.value)]

    def text(self) -> str:
        if not isinstance(self.value, str) or not self.value.isprintable():
            raise self._unexpected("printable text")
        return self.value

    def name(self) -> str:
        if not self.text().strip() or "`" in self.value:
            raise self._unexpected("a name with no backtick")
        return self.text()

    def choice(self, known: Collection[str], kind: str) -> str:
        if self.text() not in known:
            raise self.error(f"unknown {kind} {shown(self.value)}")
        return self.text()

    def names(self) -> tuple[str, ...]:
        """One name, or a list of distinct ones."""
        listed = [self] if isinstance(self.value, str) else self.elements()
        names = tuple(each.name() for each in listed)
        if len(set(names)) < len(names):
            raise self.error("a name is listed twice")
        return names

    def choices(self, known: Collection[str], kind: str) -> frozenset[str]:
        listed = [self] if isinstance(self.value, str) else self.elements()
        return frozenset(each.choice(known, kind) for each in listed)

    def whole(self, least: float = -math.inf, most: float = math.inf) -> int:
        if type(self.value) is not int:
            raise self._unexpected("a whole number")
        if not least <= self.value <= most:
            raise self._unexpected(f"a whole number from {least} to {most}")
        return self.value

    def pick(self, table: Sequence[Row]) -> Row:
        """The row that this index names."""
        return table[self.whole(0, len(table) - 1)]

    def wholes(self, count: int) -> tuple[int, ...]:
        return tuple(each.whole() for each in self.elements(count))

    def number(self) -> Number:
        """A whole number, text such as "3/2", or a float, which means its exact binary value."""
        value = self.value
        if type(value) is int:
            return value
        is_float = type(value) is float and math.isfinite(value)
        if is_float or (isinstance(value, str) and _RATIONAL.fullmatch(value)):
            return exact(Fraction(value))
        raise self._unexpected("a number")

    def numbers(self, count: int) -> tuple[Number, ...]:
        return tuple(each.number() for each in self.elements(count))

    def multiplier(self) -> Number:
        value = self.number()
        require(value >= 0, "a multiplier or an amount is negative")
        return value
