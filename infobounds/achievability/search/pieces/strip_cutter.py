"""A strip's best cutting: a head, a loop that ends in the state it began in, and a tail."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import NamedTuple

from infobounds.achievability.search.pieces.cutter import (
    START,
    Option,
    State,
    Walk,
    Worth,
    in_order,
    walks,
)
from infobounds.achievability.search.pieces.embedding import embeddings, graph_of
from infobounds.network.levels.cuttings import Cutting, Placement
from infobounds.network.levels.middles import Strip, StripLevel, WrittenOut
from infobounds.network.levels.shapes import Shape
from infobounds.network.model import Network

_MOST_STATES_AT_THE_CUT = 48
_LOOPS_TO_SETTLE = 2  # walked from nothing, to meet the states that no head ends in
_LONGEST_PIECE = 16  # turns


class _Site(NamedTuple):
    """A placement, by the levels of the strip."""

    inputs: tuple[StripLevel, ...]
    outputs: tuple[StripLevel, ...]
    guards: frozenset[StripLevel]


class _Options(NamedTuple):
    head: list[Option]
    loop: list[Option]
    tail: list[Option]


class StripCutter:
    """Bits go first to the input levels outside the middle, and then to its own, turn by turn."""

    def __init__(self, strip: Strip, network: Network) -> None:
        self._strip = strip
        self._winding = winding = strip.winding
        self.written = cache(lambda loops: strip.with_loops(loops, network))
        self.options = cache(self._find_options)
        inputs = self.written(0).inputs
        self._others = [level for level in inputs if level[0] not in winding.signals]
        self._lanes = sorted({wire.input for wire in winding.wires})
        top = min(turn for signal, turn in inputs if signal in winding.signals)
        self._turn_zero = len(self._others) + max(-top, 0) * len(self._lanes)  # its first bit
        self._loop_bits = winding.period * len(self._lanes)
        self._upper = self._others_above_the_cut()

    def _others_above_the_cut(self) -> set[StripLevel]:
        shape, inputs, _ = self.written(0)
        taps = graph_of(shape).taps
        in_middle = [signal in self._winding.signals for signal, _ in inputs]
        queue = [i for i, (_, turn) in enumerate(inputs) if in_middle[i] and turn < 0]
        for level in queue:
            near = {other for output in taps[level] for other in taps[output]}
            queue += [other for other in near if not in_middle[other] and other not in queue]
        return {inputs[level] for level in queue}

    def _mask(self, levels: Iterable[StripLevel]) -> int:
        mask = 0
        for signal, turn in levels:
            if signal in self._lanes:
                mask |= 1 << self._turn_zero + turn * len(self._lanes) + self._lanes.index(signal)
            else:
                mask |= 1 << self._others.index((signal, turn))
        return mask

    def _moved(self, site: _Site, loops: int) -> _Site:
        def moved(levels: Iterable[StripLevel]) -> Iterable[StripLevel]:
            return (self._winding.moved(level, loops * self._winding.period) for level in levels)

        inputs, outputs, guards = map(moved, site)
        return _Site(tuple(inputs), tuple(outputs), frozenset(guards))

    def _first_turn(self, site: _Site) -> int:
        touched = [*site.inputs, *site.guards]
        turns = [turn for signal, turn in touched if signal in self._lanes]
        return min(turns, default=-1 if touched[0] in self._upper else 0)

    def _find_options(self, piece: Shape) -> _Options:
        """A placement is kept if it fits both the shortest strip that has it and a long one."""
        period = self._winding.period
        lag = max(abs(wire.lag) for wire in self._winding.wires)
        many = 2 * min((len(piece.senders) + 1) * lag, _LONGEST_PIECE) // period + 3
        in_long = set(_sites(piece, self.written(many)))
        head, loop, tail = [], [], []
        for site in _sites(piece, self.written(0)):
            if self._first_turn(site) < 0 and site in in_long:
                head.append(site)
            elif self._first_turn(site) >= 0 and self._moved(site, many) in in_long:
                tail.append(site)
        for site in _sites(piece, self.written(1)):
            is_inside = all(signal in self._lanes for signal, _ in (*site.inputs, *site.guards))
            copies = (self._moved(site, loops) for loops in range(many))
            if is_inside and 0 <= self._first_turn(site) < period and in_long.issuperset(copies):
                loop.append(site)

        def options(sites: Iterable[_Site]) -> list[Option]:
            return [
                Option(Placement(piece, inputs, outputs), self._mask(inputs), self._mask(guards))
                for inputs, outputs, guards in sites
            ]

        return _Options(options(head), options(loop), options(tail))

    def best(self, worth: Worth, loop_worth: Worth) -> tuple[int, Cutting]:
        once = [self.options(piece) for piece in worth if worth[piece] > 0]
        repeated = [self.options(piece) for piece in loop_worth if loop_worth[piece] > 0]
        head = in_order(option for each in once for option in each.head)
        loop = in_order(option for each in repeated for option in each.loop)
        tail = in_order(option for each in once for option in each.tail)
        ahead = -1 << self._turn_zero
        others = 0
        for option in tail:
            others |= (option.used | option.guarded) & ((1 << len(self._others)) - 1)
        heads = _unbettered(walks({START: 0}, head, worth, ahead | others))
        at_the_cut = {end: State(end.used & ahead, end.guarded & ahead) for end in heads}
        before_the_tail: dict[State, tuple[Walk, Walk]] = {}
        values: dict[State, int] = {}
        for state in dict.fromkeys([*at_the_cut.values(), *self._settled(loop, loop_worth)]):
            middle = self._closed_loop(state, loop, loop_worth)
            if middle is None:
                continue
            for end, first in heads.items():
                if _is_within(at_the_cut[end], state):
                    start = State(state.used | end.used, state.guarded | end.guarded)
                    if first.value + middle.value > values.get(start, -1):
                        values[start] = first.value + middle.value
                        before_the_tail[start] = first, middle
        last = walks(values, tail, worth)[START]
        parts = *before_the_tail[last.start], last
        return last.value, Cutting(self._strip, *(walk.placements() for walk in parts))

    def _settled(self, loop: list[Option], worth: Worth) -> Iterator[State]:
        """The best states that some loops from nothing leave for the next."""
        values = {START: 0}
        for _ in range(_LOOPS_TO_SETTLE):
            ends = walks(values, loop, worth, -1 << self._turn_zero + self._loop_bits)
            values = {self._a_loop_on(end): walk.value for end, walk in _unbettered(ends).items()}
            yield from values

    def _closed_loop(self, state: State, loop: list[Option], worth: Worth) -> Walk | None:
        """The best walk through one loop that leaves no more for the next than it began with."""
        if not _is_within(self._a_loop_on(state), state):
            return None
        taken = state.used | state.guarded
        options = [
            each
            for each in loop
            if not (each.used & taken or each.guarded & state.used)
            and _is_within(self._a_loop_on(each), state)
        ]
        return walks({START: 0}, options, worth)[START]

    def _a_loop_on(self, levels: State | Option) -> State:
        """Those that lie past this loop, as the next one numbers them."""
        ahead, bits = -1 << self._turn_zero, self._loop_bits
        return State(levels.used >> bits & ahead, levels.guarded >> bits & ahead)


def _unbettered(ends: Mapping[State, Walk]) -> dict[State, Walk]:
    """The best few of those that no other matches on fewer levels, and the one that takes none."""

    def rank(end: State) -> tuple[int, int]:
        return -ends[end].value, (end.used | end.guarded).bit_count()

    kept: dict[State, Walk] = {}
    for end in sorted(ends, key=rank):
        if len(kept) < _MOST_STATES_AT_THE_CUT and not any(_is_within(x, end) for x in kept):
            kept[end] = ends[end]
    return kept | {START: ends[START]}


def _is_within(state: State, other: State) -> bool:
    return not (state.used & ~other.used or state.guarded & ~(other.used | other.guarded))


def _sites(piece: Shape, strip: WrittenOut) -> list[_Site]:
    return [
        _Site(
            tuple(strip.inputs[level] for level in inputs),
            tuple(strip.outputs[level] for level in outputs),
            frozenset(strip.inputs[level] for level in guards),
        )
        for inputs, outputs, guards in embeddings(piece, strip.shape)
    ]
