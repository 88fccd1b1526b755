"""Errors that say which file, which place in it, and what is wrong."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field


class InputError(ValueError):
    """Input that cannot be used. It is a `ValueError` that names the file, the place and the cause.

    Examples:
        >>> try:
        ...     infobounds.load("relay", sx=1)
        ... except infobounds.InputError as error:
        ...     print("sx" in str(error))
        True
    """


class LimitError(InputError):
    """An `InputError` for valid input that is past a stated limit.

    Examples:
        >>> try:
        ...     infobounds.verify("bfn", max=1000)
        ... except infobounds.LimitError as error:
        ...     print("limit" in str(error))
        True
    """


class InputWarning(UserWarning):
    """Input that was used after a repair, or in a way that its writer may not have meant.

    Examples:
        >>> import warnings
        >>> data = infobounds.load("relay").to_dict()
        >>> data["parameters"]["unused"] = 1
        >>> with warnings.catch_warnings(record=True, action="always") as caught:
        ...     network = infobounds.from_dict(data)
        >>> caught[0].category is infobounds.InputWarning
        True
    """


class UndecidedError(RuntimeError):
    """The job stopped without an answer: time ran out, a solver gave up or a worker was lost.

    Examples:
        >>> try:
        ...     infobounds.outer_bound("y-channel", family="genie", timeout=1e-9).region
        ... except infobounds.UndecidedError:
        ...     print("no answer")
        no answer
    """


@dataclass(frozen=True)
class Place:
    """Where a value came from: a file or option, and a line or a path of keys inside it."""

    file: str = ""
    keys: tuple[str | int, ...] = ()
    line: int | None = None
    toml: str = field(default="", repr=False, compare=False)

    def __truediv__(self, key: str | int) -> Place:
        return Place(self.file, (*self.keys, key), self.line, self.toml)

    def __str__(self) -> str:
        line = self.line or self._line_in_toml()
        path = "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in self.keys)
        parts = [self.file, f"line {line}" if line else "", path.removeprefix(".")]
        return ", ".join(part for part in parts if part)

    def say(self, cause: str) -> str:
        where = str(self)
        return f"{where}: {cause}" if where else cause

    def error(self, cause: str) -> InputError:
        return InputError(self.say(cause))

    def limit(self, cause: str) -> LimitError:
        return LimitError(self.say(cause))

    def warn(self, cause: str) -> None:
        warnings.warn(self.say(cause), InputWarning, stacklevel=2)

    def _line_in_toml(self) -> int | None:
        # tomllib keeps no positions, so follow the keys through the text as far as they go.
        text = re.sub(r"(?m)#.*$", "", self.toml)
        position = None
        for depth, key in enumerate(self.keys):
            if isinstance(key, int):
                rest = text[position or 0 :]
                item = r"(?m)^[ \t]*\[\[" if rest.lstrip().startswith("[[") else None
                if re.match(r"[^\n]*=[ \t]*\[[ \t]*\n[ \t]*\"", rest):
                    item = r"\"[^\"\n]*\""
                starts = [match.start() for match in re.finditer(item, rest)] if item else []
                if key >= len(starts):
                    break
                position = (position or 0) + starts[key]
                continue
            before = r"(?:^|(?<=[{,.]))[ \t]*" if depth else r"^[ \t]*\[{0,2}[ \t]*"
            pattern = re.compile(rf"{before}[\"']?{re.escape(key)}[\"']?[ \t]*[=.\]]", re.M)
            found = pattern.search(text, position or 0)
            if not found:
                break
            position = found.start()
        return None if position is None else text.count("\n", 0, position) + 1


def quoted(value: object, width: int = 60) -> str:
    """A user's value, shortened to fit in a message."""
    try:
        text = value if isinstance(value, str) else repr(value)
    except (ValueError, RecursionError):  # an integer or a nesting too large to print
        text = "..."
    text = text if len(text) <= width else text[: width - 3] + "..."
    return repr(text) if isinstance(value, str) else text


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """Say that a name is unknown, with the one that was probably meant."""
    from difflib import get_close_matches

    names = list(known)
    by_case = {candidate.lower(): candidate for candidate in names}
    close = get_close_matches(name.lower()[:100], by_case, n=3, cutoff=0.5)
    cause = f"unknown {kind} {quoted(name)}"
    if close:
        return f"{cause}; did you mean {' or '.join(quoted(by_case[each]) for each in close)}?"
    return f"{cause}; choose from {', '.join(names[:20])}" if names else cause


def unknown_signal(name: str, known: Iterable[str]) -> str:
    """Say that a signal is unknown, as it is when its sender does not list it."""
    cause = unknown("signal", name, known)
    stop = "" if cause.endswith("?") else "."
    return f"{cause}{stop} No node sends {name[:100]}; an input is listed in its node's 'sends'"
