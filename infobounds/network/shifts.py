"""The outputs of a channel given by gains, as sums of shifted inputs."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import islice
from typing import NamedTuple, Protocol

from infobounds.maths.expressions.tree import Expression, constant

MAX_SHIFTS_IN_A_ROW = 8
MAX_SHIFTS = 1000
MAX_NODES_IN_A_DROP = 2000  # each `head` of a `head` multiplies them


class _Channel(Protocol):
    """What is read here of a `LinearChannel`, which holds the result."""

    @property
    def field(self) -> int: ...

    @property
    def inputs(self) -> tuple[str, ...]: ...

    @property
    def outputs(self) -> Mapping[str, Expression]: ...

    @property
    def order(self) -> tuple[str, ...]: ...

    @property
    def gains(self) -> tuple[Expression, ...]: ...

    def scaled(self, product: Expression) -> tuple[int, Expression]: ...


class Shift(NamedTuple):
    """coefficient * top(signal, gain), where the signal is an input."""

    coefficient: int
    signal: str
    gain: Expression


class _Path(NamedTuple):
    """An input, the gain of each `top` that it passes, and the levels that each `head` drops."""

    signal: str
    gains: tuple[Expression, ...] = ()
    drops: tuple[Expression, ...] = ()


# The coefficient of each path. One that has cancelled stays, since `head` still counts its levels.
_Paths = dict[_Path, int]


class _TooLarge(Exception):
    """The formulas would cost more than the channel's matrices."""


def find_shifts(channel: _Channel) -> dict[str, tuple[Shift, ...]] | None:
    """None if there are too many."""
    finder = _Finder(channel)
    try:
        for name in channel.order:
            finder.known[name] = paths = finder.paths(channel.outputs[name])
            longest = max((len(path.gains) for path in paths), default=0)
            if len(paths) > MAX_SHIFTS or longest > MAX_SHIFTS_IN_A_ROW:
                return None
    except _TooLarge:
        return None
    return {
        name: tuple(Shift(c, p.signal, finder.gain(p)) for p, c in finder.known[name].items() if c)
        for name in channel.outputs
    }


class _Finder:
    def __init__(self, channel: _Channel) -> None:
        self._channel = channel
        self._q = Expression("max", channel.gains) if channel.gains else constant(0)
        self.known: dict[str, _Paths] = {name: {_Path(name): 1} for name in channel.inputs}

    def paths(self, node: Expression) -> _Paths:
        field = self._channel.field
        if node.op == "name":
            return self.known[node.name]
        if node.op == "top":
            inner = self.paths(node.args[0])
            return {p._replace(gains=(*p.gains, node.args[1])): c for p, c in inner.items()}
        if node.op == "head":
            inner = self.paths(node.args[0])
            drop = self._drop(inner, node.args[1])
            return {p._replace(drops=(*p.drops, drop)): c for p, c in inner.items()}
        if node.op in ("*", "neg"):
            factor, signal = self._channel.scaled(node) if node.op == "*" else (-1, node.args[0])
            return {p: c * factor % field for p, c in self.paths(signal).items() if factor}
        total: _Paths = {}
        for argument in node.args:
            for path, c in self.paths(argument).items():
                total[path] = (total.get(path, 0) + c) % field
        return total

    def gain(self, path: _Path) -> Expression:
        first, *later = path.gains or (self._q,)
        if not later and not path.drops:
            return first
        lost = [self._q] * len(later) + list(path.drops)  # S^(q-a) S^(q-b) = S^(q-(a+b-q))
        negated = (each.combine("neg", each) for each in lost)
        return first.combine("pos", first.combine("+", first, *later, *negated))

    def _drop(self, paths: _Paths, kept: Expression) -> Expression:
        """How many of a signal's levels lie below the top `kept` that it can occupy."""
        gains = list(dict.fromkeys(map(self.gain, paths))) or [constant(0)]
        height = kept.combine("max", *gains) if len(gains) > 1 else gains[0]
        drop = kept.combine("pos", kept.combine("+", height, kept.combine("neg", kept)))
        if next(islice(drop.walk(), MAX_NODES_IN_A_DROP, None), None):
            raise _TooLarge
        return drop
