"""Stacks of levels that carry sums of time-shifted message streams."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import zip_longest

Mix = Mapping[tuple[int, int], int]  # (lane of a stream, delay in blocks) -> coefficient


def mixed(terms: Iterable[tuple[int, Mix]], field: int | None = None) -> Mix:
    """The weighted sum. With a field it is reduced, and has no coefficient of 0."""
    total: dict[tuple[int, int], int] = {}
    for factor, mix in terms:
        for key, coefficient in mix.items():
            total[key] = total.get(key, 0) + factor * coefficient
    return {key: c % field for key, c in total.items() if c % field} if field else total


@dataclass(frozen=True)
class Signal:
    """Levels from the top down, each a linear combination of a `Scheme`'s message symbols.

    Signals can be added, scaled, sliced and `delayed`, and arranged with `stack`, `zeros` and
    `ending_at`. In a sum the tops line up, and the shorter is padded below.

    Examples:
        >>> data = infobounds.Scheme(infobounds.load("relay")).stream("R", 2)
        >>> len(infobounds.Signal.stack(data + data.delayed(1), data[:1]).ending_at(5))
        5
    """

    levels: tuple[Mix, ...] = ()

    @staticmethod
    def zeros(count: int) -> Signal:
        if count < 0:
            raise ValueError(f"a signal cannot have {count} levels")
        return Signal(({},) * count)

    @staticmethod
    def stack(*parts: Signal) -> Signal:
        return Signal(tuple(level for part in parts for level in part.levels))

    def delayed(self, blocks: int) -> Signal:
        """The signal that carries block i - blocks when this one carries block i."""
        shifted = ({(lane, d + blocks): c for (lane, d), c in x.items()} for x in self.levels)
        return Signal(tuple(shifted))

    def ending_at(self, level_count: int) -> Signal:
        """Padded above, so that it fills the bottom of that many levels."""
        return Signal.stack(Signal.zeros(level_count - len(self)), self)

    def __len__(self) -> int:
        return len(self.levels)

    def __getitem__(self, levels: int | slice) -> Signal:
        return Signal(self.levels[levels] if isinstance(levels, slice) else (self.levels[levels],))

    def __add__(self, other: Signal) -> Signal:
        silent: Mix = {}
        pairs = zip_longest(self.levels, other.levels, fillvalue=silent)
        return Signal(tuple(mixed([(1, a), (1, b)]) for a, b in pairs))

    def __rmul__(self, factor: int) -> Signal:
        return Signal(tuple(mixed([(factor, level)]) for level in self.levels))

    def __sub__(self, other: Signal) -> Signal:
        return self + -1 * other
