"""The cutting that is worth most at given prices of pieces, by a walk along the component.

The walk's state is which input levels ahead are used already, and which must stay silent.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import accumulate
from operator import itemgetter, or_
from typing import NamedTuple

from infobounds.achievability.search.pieces.embedding import embeddings, graph_of
from infobounds.network.levels.cuttings import Cutting, Placement
from infobounds.network.levels.shapes import Shape
from infobounds.support.progress import pulse

MOST_STATES = 300  # of more, the best are kept. That can miss a cutting, and never breaks one

Worth = Mapping[Shape, int]
_Steps = tuple[Placement, "_Steps"] | None  # the last placement, and those before it


class Option(NamedTuple):
    """A placement, with a bit for each input level that it uses, and each that it needs silent."""

    placement: Placement
    used: int
    guarded: int

    @property
    def first(self) -> int:
        touched = self.used | self.guarded
        return (touched & -touched).bit_length()


class State(NamedTuple):
    used: int
    guarded: int


_Plain = tuple[int, State, _Steps]  # a walk as a plain tuple, which is far quicker to make


class Walk(NamedTuple):
    """`start` is the state that it began in."""

    value: int
    start: State
    steps: _Steps = None

    def placements(self) -> tuple[Placement, ...]:
        found = []
        steps = self.steps
        while steps:
            placement, steps = steps
            found.append(placement)
        return tuple(reversed(found))


START = State(0, 0)


def walks(
    starts: Mapping[State, int], options: Sequence[Option], worth: Worth, kept: int = 0
) -> dict[State, Walk]:
    """The best walk to each final state, from any of the starts, each of which has a value.

    A final state has just the levels whose bits are in `kept`. On the way a state is one number:
    the levels that may not be used, and above those the ones that may not be guarded.
    """
    everything: list[State | Option] = [*starts, *options]
    width = max((each.used | each.guarded).bit_length() for each in everything)
    kept &= (1 << width) - 1
    needs = [each.used | each.guarded << width for each in options]
    # What no later option needs is forgotten, so that walks meet.
    *needed_after, needed = accumulate(reversed(needs), or_, initial=kept | kept << width)
    best: dict[int, _Plain] = {}
    for start, value in sorted(starts.items(), key=itemgetter(1)):
        best[_taken(start, width) & needed] = value, start, None
    for option, need, later in zip(options, needs, reversed(needed_after)):
        pulse()
        gain, taken = worth[option.placement.piece], _taken(option, width)
        free = [(state, walk) for state, walk in best.items() if not state & need]
        if later != needed:
            best, needed = _forgetting(best, later), later
        for state, (value, start, steps) in free:
            state = (state | taken) & later
            rival = best.get(state)
            if rival is None or rival[0] < value + gain:
                best[state] = value + gain, start, (option.placement, steps)
        if len(best) > MOST_STATES:
            best = _best_few(best)
    ends = {}
    for state, walk in best.items():
        used = state >> width
        ends[State(used, state & kept & ~used)] = Walk(*walk)
    return ends


def _taken(levels: State | Option, width: int) -> int:
    return levels.used | levels.guarded | levels.used << width


def _forgetting(best: Mapping[int, _Plain], remembered: int) -> dict[int, _Plain]:
    merged: dict[int, _Plain] = {}
    for state, walk in best.items():
        state &= remembered
        rival = merged.get(state)
        if rival is None or rival[0] < walk[0]:
            merged[state] = walk
    return merged


def _best_few(best: Mapping[int, _Plain]) -> dict[int, _Plain]:
    """The walk that leaves all levels ahead free stays too, since any other can follow it."""
    few = dict(sorted(best.items(), key=lambda item: -item[1][0])[: MOST_STATES - 1])
    freest = min(best, key=int.bit_count)
    return few | {freest: best[freest]}


def in_order(options: Iterable[Option]) -> list[Option]:
    return sorted(options, key=lambda option: option.first)


def best_cutting(shape: Shape, worth: Worth) -> tuple[int, Cutting]:
    options = in_order(x for piece in worth if worth[piece] > 0 for x in _options(piece, shape))
    walk = walks({START: 0}, options, worth)[START]
    return walk.value, Cutting(shape, walk.placements())


@lru_cache(maxsize=2**16)
def _options(piece: Shape, shape: Shape) -> list[Option]:
    found = embeddings(piece, shape)
    bits = _bits(shape) if found else {}
    return [
        Option(
            Placement(piece, inputs, outputs),
            sum(bits[x] for x in inputs),
            sum(bits[x] for x in guards),
        )
        for inputs, outputs, guards in found
    ]


@lru_cache(maxsize=2**12)
def _bits(shape: Shape) -> dict[int, int]:
    return {level: 1 << position for position, level in enumerate(graph_of(shape).sweep_order())}
