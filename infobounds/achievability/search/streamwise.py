"""A search that adds one stream at a time, by linear algebra, and backs out when it is stuck.

With the other streams held, the places for one more are nearly a vector space, so each step takes
polynomial time. Among them it takes a sparse one that is aligned at as many nodes as it can be.
When no message can grow, a few streams are taken out at random. The search is seeded, and its
budget counts steps, so it is repeatable.
"""

from __future__ import annotations

import random
from collections import Counter
from functools import reduce
from operator import or_
from typing import NamedTuple

from infobounds.achievability.search.problem import Problem, Stream
from infobounds.achievability.search.views import Basis, Selector, Views
from infobounds.maths.finite_fields.spans import FieldVector
from infobounds.support.progress import pulse

# Chances. Each gives the walk some variety; none is delicate.
_MIX_ALIGNMENTS = 0.3  # otherwise decoders come before relays
_SKIP_AN_ALIGNMENT = 0.1
_SHORT_BEFORE_ALIGNED = 0.3
_ACCEPT_FEWER = 0.1
_REMOVE_ANOTHER = 0.6
_TAKE_A_DETOUR = 0.6  # once the search has been stuck
_MOST_STREAMS_FOR_DETOURS = 6  # among more, they waste room that the others need
_DRAWS = 4
_SIMPLIFYING_ROUNDS = 2


class _Placed(NamedTuple):
    message: int
    image: FieldVector


def search_streamwise(problem: Problem, span: int, steps: int, seed: int = 0) -> list[Stream]:
    """The most streams that were placed at once. If that is not all, nothing follows from it."""
    views, rng = Views(problem, span), random.Random(seed)
    wanted = Counter(dict(enumerate(problem.streams)))
    takes_detours = wanted.total() <= _MOST_STREAMS_FOR_DETOURS
    best: list[_Placed] = []
    base: list[_Placed] = []
    placed: list[_Placed] = []
    while True:
        basis = _basis_of(placed, views)
        missing = list((wanted - Counter(each.message for each in placed)).elements())
        rng.shuffle(missing)
        stuck = set()
        for message in missing:
            if message not in stuck:
                pulse()
                steps -= 1
                step = _Step(views, basis, message, rng)
                if best and takes_detours and rng.random() < _TAKE_A_DETOUR:
                    step.require(rng.choice(views.by_level))
                if found := step.take(len(placed)):
                    placed.append(_Placed(message, found[0]))
                    basis = found[1]
                else:
                    stuck.add(message)
        if len(placed) > len(best):
            best = placed
        if not stuck or steps <= 0 or not best:
            if not stuck:
                best = _simplified(best, views, rng)
            return [views.stream(*each) for each in sorted(best)]
        if len(placed) >= len(base) or rng.random() < _ACCEPT_FEWER:
            base = placed
        removed = 1
        while rng.random() < _REMOVE_ANOTHER:
            removed += 1
        placed = rng.sample(base, max(len(base) - removed, 0))


def _simplified(placed: list[_Placed], views: Views, rng: random.Random) -> list[_Placed]:
    """Place each stream again beside the others, and keep whichever has less to read."""

    def length(stream: _Placed) -> tuple[int, int]:
        carried = views.stream(*stream).carried
        return len(carried), sum(delay for _, delay in carried)

    def shorter(old: _Placed, others: list[_Placed]) -> _Placed:
        if length(old) == (1, 0):
            return old
        step = _Step(views, _basis_of(others, views), old.message, rng, is_thrifty=False)
        found = step.take(len(others))
        return min(old, old._replace(image=found[0]), key=length) if found else old

    if len(placed) < 2:
        return placed
    for _ in range(_SIMPLIFYING_ROUNDS):
        before = placed
        for _ in before:
            first, *others = placed
            placed = [*others, shorter(first, others)]
        if placed == before:
            break
    return placed


def _basis_of(placed: list[_Placed], views: Views) -> Basis:
    basis: Basis | None = {}
    for message, image in placed:
        assert basis is not None
        basis = views.extended(basis, message, image, len(placed))
    assert basis is not None  # part of a valid scheme is valid
    return basis


class _Step:
    """The space of places for one more stream, narrowed until one place is left.

    A step that `is_thrifty` aligns the stream where it can, to leave room for those to come.
    """

    def __init__(
        self, views: Views, basis: Basis, message: int, rng: random.Random, is_thrifty: bool = True
    ) -> None:
        self._is_thrifty = is_thrifty
        self._views, self._basis, self._message, self._rng = views, basis, message, rng
        self._relays = [each for each in views.relays if message in each.foreign]
        decoders = [each for each in views.decoders if message in each.foreign]
        self._wanters = [each for each in decoders if message in each.wanted]
        self._bystanders = [each for each in decoders if message not in each.wanted]
        kept = [views.inputs, *(each.sent | each.heard for each in self._relays)]
        kept += [each.everything for each in decoders]
        kept += [each.interference for each in self._bystanders]
        columns = views.reduced_columns(basis, reduce(or_, kept))
        rng.shuffle(columns)
        self._vectors = views.at_each_delay(columns)
        self._reached = self._required = views.window

    def require(self, level: Selector) -> None:
        """Keep the stream on this level if it can be there, even where that does it no good.

        A later stream that is aligned with it at a relay can go only where it goes.
        """
        self._required = level
        if not self._narrow(0):
            self._required = self._views.window

    def take(self, count: int) -> tuple[FieldVector, Basis] | None:
        views, space = self._views, self._views.space
        full = (
            each.interference
            for each in self._bystanders
            if sum(bool(space.entry(each.interference, slot)) for slot in self._basis) >= each.room
        )
        if not self._narrow(reduce(or_, full, 0)):
            return None
        for selector in self._preferences():
            if len(self._vectors) > 1 and selector & self._reached:
                self._narrow(selector)
        left = self._reached & views.inputs
        while left and len(self._vectors) > 1:
            latest = space.selector([space.last(left)])
            self._narrow(latest)
            left &= self._reached & ~latest
        for _ in range(_DRAWS if len(self._vectors) > 1 else 1):
            if sent := self._draw() & views.inputs:
                image = views.image(sent)
                if (basis := views.extended(self._basis, self._message, image, count)) is not None:
                    return image, basis
        return None

    def _draw(self) -> FieldVector:
        """A place in which each node gets its news, as far as one pass can arrange that."""
        space, rng, vectors = self._views.space, self._rng, self._vectors
        if len(vectors) == 1:
            return vectors[0]
        views = [relay.heard for relay in self._relays]
        views += [decoder.everything for decoder in [*self._wanters, *self._bystanders]]
        earliest = [space.first(self._reached & view) for view in views if self._reached & view]
        rng.shuffle(earliest)
        drawn = space.combination((rng.randrange(space.field), each) for each in vectors)
        for index in earliest:
            if not space.entry(drawn, index):
                mend = next((each for each in vectors if space.entry(each, index)), 0)
                drawn = space.plus(drawn, 1, mend)
            vectors = space.vanishing(vectors, space.selector([index]))  # so that it stays
        return drawn

    def _preferences(self) -> list[Selector]:
        """What had better be 0, most important first."""
        views, rng = self._views, self._rng

        def shuffled(selectors: list[Selector]) -> list[Selector]:
            rng.shuffle(selectors)
            return selectors

        aligned = shuffled([each.interference for each in self._bystanders])
        aligned += shuffled([each.heard for each in self._relays])
        if rng.random() < _MIX_ALIGNMENTS:
            rng.shuffle(aligned)
        if self._is_thrifty:
            aligned = [each for each in aligned if rng.random() >= _SKIP_AN_ALIGNMENT]
        else:
            aligned = []
        late = [views.delayed(views.inputs, delay) for delay in range(1, views.span)]
        levels = shuffled(list(views.by_level))
        if rng.random() < _SHORT_BEFORE_ALIGNED:
            return late + aligned + levels
        return aligned + late + levels

    def _narrow(self, zero: Selector) -> bool:
        """Make these entries 0, and all that then must be, unless the stream would be lost."""
        vectors = self._vectors
        while True:
            if zero:
                vectors = self._views.space.vanishing(vectors, zero)
            reached = reduce(or_, vectors, 0)
            if not reached & self._required:
                return False
            for wanter in self._wanters:
                if not reached & wanter.everything:
                    return False
            zero = 0
            for relay in self._relays:
                news = reached & relay.heard
                before_the_news = (news & -news) - 1  # all entries, if there is none
                zero |= relay.sent & before_the_news
            for bystander in self._bystanders:
                if not reached & bystander.everything:
                    zero |= bystander.interference
            if not zero & reached:
                self._vectors, self._reached = vectors, reached
                return True
