"""Which small scheme to look for next."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from infobounds.achievability.search.packing import Goal, Prices
from infobounds.maths.bitsets import BitSet, last, singletons
from infobounds.maths.expressions.bulk import integer_type
from infobounds.maths.linear_programs.wide_simplex import WideProgram
from infobounds.maths.rationals import Vector, integer_multiple, lowest_terms
from infobounds.network.levels.shapes import Shape
from infobounds.support.progress import pulse

_MOST_STREAM_COUNTS = 4000
_MOST_STREAMS = 24
_MOST_IN_A_PROPOSAL = 200
_HEADROOM = 2**32  # for sums of counts times ranks

_Table = NDArray[np.int64]
_RowSet = int  # a bit for each row of the table of streams
ShapeCounts = Mapping[Shape, Fraction | int]


class Ceilings(NamedTuple):
    """Bounds that add up over components: weights[i]·rates <= the sum of values(shape)[i].

    They only steer the search. Wrong ones could waste its time, and could not make it wrong.
    """

    weights: Sequence[Sequence[int]]
    values: Callable[[Shape], Sequence[int]]

    def tight_at(self, goals: Sequence[Goal], stock: ShapeCounts) -> NDArray[np.bool_]:
        """Which of them the goals surely meet, on a network of these components."""
        amounts = [Fraction(amount) / max(wanted) for wanted, amount in goals]
        whole, _ = integer_multiple([*amounts, *stock.values()])
        dtype = integer_type(max(map(abs, whole)) * _HEADROOM)
        values = np.array([self.values(shape) for shape in stock], dtype)
        spare = np.array(whole[len(goals) :], dtype) @ values
        weights = np.array(self.weights, dtype).reshape(len(spare), -1)
        for (wanted, _), amount in zip(goals, whole):
            counted = [index for index, weight in enumerate(wanted) if weight]
            spare -= weights[:, counted].min(axis=1) * amount
        return np.asarray(spare == 0, bool)


class Candidate(NamedTuple):
    pieces: tuple[Shape, ...]
    streams: tuple[int, ...]


class _Sums(NamedTuple):
    """Sums of one size. Each has a row of `counts`, and the streams that it has room for."""

    counts: _Table
    allowed: list[_RowSet]


class Candidates:
    """Small sums of components, with the streams that each could carry in a packing of the point.

    Where the point meets a ceiling, every small scheme in its packing must meet it too. That
    leaves few to try.
    """

    def __init__(
        self,
        point: Vector,
        stock: ShapeCounts,
        ceilings: Ceilings,
        tight: NDArray[np.bool_],
        uses: int,
        most_sums: int,
    ) -> None:
        self._shapes = sorted(stock, key=lambda shape: len(shape.senders))
        self._point, self._tight = point, tight
        self._weights = np.array(ceilings.weights, np.int64).reshape(-1, len(point))
        self._values = np.array([ceilings.values(shape) for shape in self._shapes], np.int64)
        available = [math.ceil(uses * stock[shape]) for shape in self._shapes]
        sizes = [len(shape.senders) for shape in self._shapes]
        self._unlisted = _vectors_by_size(sizes, available, most_sums)
        self._listed: list[_Sums] = []
        largest = [min(math.ceil(uses * rate), _MOST_STREAMS) for rate in point]
        self._streams = _stream_counts(tuple(largest))
        self._rooms = _Rooms(self._weights, self._values, tight, self._streams)

    def worth_trying(self, prices: Prices, modest_first: bool = False) -> Iterator[Candidate]:
        """Those that would improve the packing: fewest levels first, and then by profit."""
        costs = [prices.shapes.get(shape, 0) for shape in self._shapes]
        whole = integer_multiple([*costs, *prices.streams])[0]
        dtype = integer_type(max(map(abs, whole), default=0) * _HEADROOM + _HEADROOM)
        costs_of_shapes = np.array(whole[: len(costs)], dtype)
        worth = self._streams @ np.array(whole[len(costs) :], dtype)
        worth_more_than = cache(lambda cost: _row_set(worth > cost))
        sign = 1 if modest_first else -1
        for counts, allowed in self._sums():
            pulse()
            for index, cost in enumerate((counts @ costs_of_shapes).tolist()):
                if profitable := allowed[index] & worth_more_than(cost):
                    rows = map(last, singletons(BitSet(profitable)))
                    for row in sorted(rows, key=lambda row: sign * worth[row]):
                        yield self._candidate(counts[index].tolist(), self._streams[row].tolist())

    def _sums(self) -> Iterator[_Sums]:
        """Most searches end among the smallest, so the others are listed only when asked for."""
        yield from self._listed
        for counts in self._unlisted:
            self._listed.append(self._rooms.with_room(counts))
            yield self._listed[-1]

    def best_per_level(self, prices: Prices) -> Iterator[Candidate]:
        """Of many shapes only small sums can be listed, so a linear program proposes one more."""
        costs, worth = [prices.shapes.get(shape, 0) for shape in self._shapes], prices.streams
        slacks = np.hstack([self._values.T, -self._weights])
        rows = np.unique(np.vstack([-slacks, slacks[self._tight]]), axis=0).tolist()
        sizes = [len(shape.senders) for shape in self._shapes]
        idle = [[0] * len(sizes) + [int(not rate) for rate in self._point]]
        solved = WideProgram(
            [*(-cost for cost in costs), *worth],
            [*rows, *idle, sizes + [0] * len(worth)],
            [0] * (len(rows) + 1) + [1],
        )
        if solved.status == "optimal" and solved.value > 0:
            whole = lowest_terms(solved.point)
            if sum(whole) <= _MOST_IN_A_PROPOSAL:
                yield self._candidate(whole[: len(sizes)], whole[len(sizes) :])

    def _candidate(self, counts: Sequence[int], streams: Sequence[int]) -> Candidate:
        pieces = (shape for shape, count in zip(self._shapes, counts) for _ in range(count))
        return Candidate(tuple(pieces), tuple(streams))


class _Rooms:
    """Which streams keep under the ceilings on a sum, and meet those that are tight.

    That depends only on the sum's *room*: its lowest ceiling for each row of weights.
    """

    def __init__(
        self, weights: _Table, values: _Table, tight: NDArray[np.bool_], streams: _Table
    ) -> None:
        order = np.lexsort(weights.T)
        weights, self._tight = weights[order], tight[order]
        is_first = np.ones(len(weights), bool)
        is_first[1:] = (weights[1:] != weights[:-1]).any(axis=1)
        self._starts = np.flatnonzero(is_first)
        self._tight_places = (np.cumsum(is_first) - 1)[self._tight]  # in a room
        self._values = values[:, order].astype(float)  # exact, and far quicker to multiply
        self._loads = streams @ weights[is_first].T
        self._tight_set = set(self._tight_places.tolist())
        self._fitting: dict[tuple[int, int], _RowSet] = {}

    def with_room(self, counts: _Table) -> _Sums:
        """Those of these sums that allow some streams."""
        ceilings = (counts @ self._values).astype(np.int64)
        rooms = np.minimum.reduceat(ceilings, self._starts, axis=1)
        can_be_met = (ceilings[:, self._tight] == rooms[:, self._tight_places]).all(axis=1)
        allowed = [self._allowed(room) for room in rooms[can_be_met].tolist()]
        kept = [index for index, rows in enumerate(allowed) if rows]
        return _Sums(counts[can_be_met][kept], [allowed[index] for index in kept])

    def _allowed(self, room: Sequence[int]) -> _RowSet:
        allowed = -1
        for key in enumerate(room):
            if key not in self._fitting:
                place, ceiling = key
                loads = self._loads[:, place]
                fits = loads == ceiling if place in self._tight_set else loads <= ceiling
                self._fitting[key] = _row_set(fits)
            allowed &= self._fitting[key]
        return allowed


def _row_set(is_member: NDArray[np.bool_]) -> _RowSet:
    return int.from_bytes(np.packbits(is_member, bitorder="little").tobytes(), "little")


@lru_cache(maxsize=256)
def _stream_counts(largest: tuple[int, ...]) -> _Table:
    tables = _vectors_by_size([1] * len(largest), largest, _MOST_STREAM_COUNTS)
    return np.vstack([np.zeros((0, len(largest)), np.int64), *tables])


class _Raised(NamedTuple):
    """Vectors, each of which is a row of `table` with 1 added in one column."""

    table: _Table
    rows: _Table
    columns: _Table

    def first(self, count: int) -> _Table:
        vectors = self.table[self.rows[:count]]
        vectors[np.arange(len(vectors)), self.columns[:count]] += 1
        return vectors


def _vectors_by_size(sizes: Sequence[int], largest: Sequence[int], most: int) -> Iterator[_Table]:
    """Up to `most` vectors of counts, not 0 and not above `largest`: a table for each size."""
    steps = np.array(sizes)
    limits = np.array([min(count, most) for count in largest])
    positions = np.arange(len(sizes))
    waiting: dict[int, list[_Raised]] = defaultdict(list)
    size, table, last_raised = 0, np.zeros((1, len(sizes)), np.int64), np.zeros(1, np.int64)
    while most > 0:
        # Each vector is reached once, by raising its entries from the first to the last.
        may_rise = (positions >= last_raised[:, None]) & (table < limits)
        for step in set(sizes):
            rows, columns = np.nonzero(may_rise & (steps == step))
            if len(rows):
                waiting[size + step].append(_Raised(table, rows, columns))
        if not waiting:
            return
        size = min(waiting)
        parts = waiting.pop(size)
        table = np.concatenate([part.first(most) for part in parts])[:most]
        last_raised = np.concatenate([part.columns[:most] for part in parts])[:most]
        most -= len(table)
        yield table
