"""Reaching a point as a sum of points that were reached on fewer components.

Schemes on different components run side by side, so their rates add. On a grid, nearly every
corner is such a sum of a few known parts, and needs no linear program.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from operator import add, le, mul, sub
from typing import NamedTuple

from infobounds.achievability.search.candidates import Ceilings
from infobounds.achievability.search.finder import Guide, SchemeFinder
from infobounds.achievability.search.packing import Amount
from infobounds.achievability.search.supply import Supply
from infobounds.achievability.search.symmetries import Symmetry
from infobounds.maths.rationals import exact_vector
from infobounds.network.levels.components import LooseComponents
from infobounds.network.levels.kinds import Counts, Kinds

Point = tuple[Amount, ...]


class _Part(NamedTuple):
    """Rates on some components. `room` has those rates, and then what each ceiling has to spare."""

    counts: Counts
    room: Sequence[Amount]


class Sums:
    """Each known part has had a packing of checked schemes. The ceilings only choose among them."""

    def __init__(self, finder: SchemeFinder, ceilings: Ceilings, kinds: Kinds) -> None:
        self._finder, self._ceilings, self._kinds = finder, ceilings, kinds
        self._messages = len(finder.library.network.rates)
        # By its largest kind, each part with all its kinds.
        self._parts: dict[int, list[tuple[set[int], _Part]]] = defaultdict(list)
        self._values: dict[int, Sequence[int]] = {}
        self._loads: dict[Point, list[Amount]] = {}
        self._failed: set[tuple[Counts, Point]] = set()
        self._searches_won = 0
        self._missed_with: dict[Hashable, int] = {}  # the library's additions, when each was missed
        self._moved_kinds: list[dict[int, int]] = [{} for _ in finder.library.symmetries]

    def totals(self, counts: Counts) -> list[Amount]:
        """Each ceiling's value on these components."""
        totals: list[Amount] = [0] * len(self._ceilings.weights)
        for kind, count in counts:
            totals = list(map(add, totals, _times(count, self._values_of(kind))))
        return totals

    def reaches(self, counts: Counts, totals: Sequence[Amount], point: Point) -> bool:
        """By the known parts, the library, or the quickest search. False proves nothing."""
        whole = self._part(counts, totals, point)
        rests = []
        # New parts are often those that were needed where the old ones had led astray.
        for is_newest_first in (False, True):
            rest = self._less_known_parts(whole, is_newest_first)
            if not any(rest.room[: self._messages]):
                return True
            rest = self._less_idle_components(rest)
            if self._key(rest) not in self._failed:
                rests.append(rest)
        for part in {self._key(each): each for each in (*rests, whole)}.values():
            if self._learns(part, self._is_packed):
                return True
        # Where most searches fail, the ceilings are loose, and a stronger converse comes first.
        if rests and len(self._failed) <= self._searches_won:
            if self._learns(rests[0], self._is_found):
                self._searches_won += 1
                return True
            self._failed.add(self._key(rests[0]))
        return False

    def _key(self, part: _Part) -> tuple[Counts, Point]:
        return part.counts, tuple(part.room[: self._messages])

    def _values_of(self, kind: int) -> Sequence[int]:
        if kind not in self._values:
            self._values[kind] = self._ceilings.values(self._kinds.shapes[kind])
        return self._values[kind]

    def _part(self, counts: Counts, totals: Sequence[Amount], point: Point) -> _Part:
        loads = self._loads.get(point)
        if loads is None:
            loads = [sum(map(mul, weights, point)) for weights in self._ceilings.weights]
            self._loads[point] = loads
        return _Part(counts, [*point, *map(sub, totals, loads)])

    def _less_known_parts(self, whole: _Part, is_newest_first: bool) -> _Part:
        """Take parts away for as long as what is left keeps under the ceilings."""
        left, room = dict(whole.counts), whole.room
        present = set(left)
        for kind in sorted(left, key=self._kinds.size, reverse=True):
            parts = self._parts[kind]
            for kinds, (counts, needs) in reversed(parts) if is_newest_first else parts:
                if not left[kind]:
                    break
                if not (kinds <= present and all(map(le, needs, room))):
                    continue
                copies = min([left[other] // count for other, count in counts])
                if copies > 1:
                    copies = min(copies, *(x // need for x, need in zip(room, needs) if need > 0))
                if copies:
                    room = list(map(sub, room, _times(copies, needs)))
                    for other, count in counts:
                        left[other] -= copies * count
        return _Part(_nonzero(left), room)

    def _less_idle_components(self, part: _Part) -> _Part:
        left = dict(part.counts)
        rates, spare = part.room[: self._messages], part.room[self._messages :]
        for kind, count in part.counts:
            values = self._values_of(kind)
            idle = min([count, *(x // value for x, value in zip(spare, values) if value > 0)])
            if idle > 0:
                left[kind] -= idle
                spare = [x - idle * value for x, value in zip(spare, values)]
        return _Part(_nonzero(left), [*rates, *spare])

    def _learns(self, part: _Part, is_reached: Callable[[Supply, Point], bool]) -> bool:
        library = self._finder.library
        stock = {self._kinds.shapes[kind]: count for kind, count in part.counts}
        point = tuple(part.room[: self._messages])
        if not is_reached(Supply(LooseComponents(library.network, stock)), point):
            return False
        images = {(part.counts, point): None}
        for symmetry, image in self.images(part.counts):
            images[image, symmetry.point(point)] = None
        for counts, rates in images:
            kinds, known = (
                {kind for kind, _ in counts},
                self._part(counts, self.totals(counts), rates),
            )
            self._parts[max(kinds, key=self._kinds.size)].append((kinds, known))
        return True

    def images(self, counts: Counts) -> Iterator[tuple[Symmetry, Counts]]:
        """The components under each of the network's symmetries."""
        for symmetry, moved in zip(self._finder.library.symmetries, self._moved_kinds):
            image: dict[int, Amount] = {}
            for kind, count in counts:
                if kind not in moved:
                    moved[kind] = self._kinds.number(symmetry.shape(self._kinds.shapes[kind]))
                image[moved[kind]] = image.get(moved[kind], 0) + count
            yield symmetry, tuple(sorted(image.items()))

    def _is_packed(self, supply: Supply, point: Point) -> bool:
        additions = self._finder.library.additions
        key = tuple(supply.levels.stock.items()), point
        if self._missed_with.get(key) == additions:
            return False
        if self._finder.packed(exact_vector(point), supply) is not None:
            return True
        self._missed_with[key] = additions
        return False

    def _is_found(self, supply: Supply, point: Point) -> bool:
        guide = Guide(supply.levels.stock, lambda: self._ceilings)
        return self._finder.reach(exact_vector(point), supply, lambda: guide, 0) is not None


def _times(factor: Amount, vector: Sequence[Amount]) -> Sequence[Amount]:
    return vector if factor == 1 else [factor * each for each in vector]


def _nonzero(counts: Mapping[int, Amount]) -> Counts:
    return tuple((kind, count) for kind, count in counts.items() if count)
