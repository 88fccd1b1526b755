"""Reaching a rate point: pack what the library has, and search for what the prices ask for."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from infobounds.achievability.search import circuits
from infobounds.achievability.search.candidates import Candidate, Candidates, Ceilings, ShapeCounts
from infobounds.achievability.search.designs import Design
from infobounds.achievability.search.library import Library
from infobounds.achievability.search.packing import (
    Goal,
    Packing,
    Prices,
    goals_for,
    is_implied,
    pack,
)
from infobounds.achievability.search.pieces.trimming import on_least_pieces
from infobounds.achievability.search.pieces.windows import windows
from infobounds.achievability.search.problem import Problem, Stream, flows_of
from infobounds.achievability.search.satisfiability import search_by_sat
from infobounds.achievability.search.streamwise import search_streamwise
from infobounds.achievability.search.supply import Supply
from infobounds.maths.rationals import Vector
from infobounds.network.levels.kinds import Counts, Kinds
from infobounds.network.levels.shapes import Shape, side_by_side

MAX_SEARCH_LEVELS = 160  # input levels in one search
_SHORT_LEVELS = 4  # a component with more input levels is first searched through windows
_LONGEST_WITHOUT_WINDOWS = 16  # at one tuple, where no scheme has to serve again
_MOST_LEVELS_TO_START_WHOLE = 100
_COPIES_OF_A_WINDOW = 3
_FEW_SENDERS = 3
_LEAST_SUMS_OF_WINDOWS = 2000  # they are many and small, and few of their sums meet the ceilings
_SAT_STREAMS, _SAT_LEVELS = 6, 16


class Effort(NamedTuple):
    """How hard to try. Every budget counts steps and not seconds, so runs are repeatable."""

    sums: int  # small sums of components to consider
    failures: int  # searches on them that may fail
    small_steps: int  # of the streamwise search, for each stream on a small sum
    whole_steps: int  # and on the whole network
    conflicts: int  # of the SAT solver
    windows: int  # of long components
    window_failures: int
    stretch: int  # the largest factor by which a block is longer than the rates need


EFFORTS = (
    Effort(400, 20, 15, 25, conflicts=0, windows=40, window_failures=60, stretch=1),
    Effort(1500, 30, 60, 200, conflicts=2000, windows=100, window_failures=200, stretch=1),
    Effort(4000, 20, 200, 800, conflicts=6000, windows=250, window_failures=400, stretch=2),
    Effort(4000, 10, 800, 3000, conflicts=20_000, windows=600, window_failures=800, stretch=3),
)


class Guide(NamedTuple):
    """What the converse suggests: the components under its best schedule, and its bounds."""

    stock: ShapeCounts
    ceilings: Callable[[], Ceilings]  # many searches end without them


class SchemeFinder:
    """One finder serves a network at all its gains.

    With `starts_whole`, a small network is first searched whole. That is quicker at one tuple,
    but it finds larger schemes, which are of less use at others.
    """

    def __init__(self, library: Library, starts_whole: bool = False) -> None:
        network = library.network
        self._flows, self._field = flows_of(network), network.linear_channel("a scheme").field
        self.library, self._starts_whole = library, starts_whole
        self._kinds = Kinds()
        self._failed: dict[Counts, list[tuple[tuple[int, ...], int]]] = defaultdict(list)
        self._latest_miss: tuple[object, Prices] | None = None
        self._windows = lru_cache(maxsize=256)(windows)

    def packed(self, point: Vector, supply: Supply) -> Packing | None:
        """From the library alone."""
        answer = self._pack(goals_for(point), supply)
        return None if isinstance(answer, Prices) else answer

    def reach(
        self, point: Vector, supply: Supply, guide: Callable[[], Guide], effort: int
    ) -> Packing | None:
        """A packing of checked schemes with at least these rates. None proves nothing."""
        return self.meet(goals_for(point), supply, guide, effort)

    def meet(
        self, goals: Sequence[Goal], supply: Supply, guide: Callable[[], Guide], effort: int
    ) -> Packing | None:
        """The same for a goal on each rate, or for a single goal on a sum of them."""
        answer = self._pack(goals, supply)
        if isinstance(answer, Packing):
            return answer
        stock, ceilings = guide()
        if not stock and not supply.levels.strips:
            return None
        quest = _Quest(goals, supply, ceilings, effort, stock, self._as_shapes(stock, supply))
        for search in self._searches(quest):
            answer = search(quest, answer)
            if isinstance(answer, Packing):
                return answer
        return None

    def _searches(self, quest: _Quest) -> list[Callable[[_Quest, Prices], Packing | Prices]]:
        """Windows give the smallest schemes. Once a quick look has failed, they cost the most."""
        whole, parts, windows = self._on_whole_network, self._on_components, self._on_windows
        if quest.effort:
            return [whole, parts, self._on_longer_blocks, windows]
        levels = quest.supply.levels
        is_short = self._starts_whole and levels.longest <= _LONGEST_WITHOUT_WINDOWS
        if not is_short and (levels.strips or not _is_tangled(quest.stock)):
            return [windows, parts, whole]
        is_small = quest.uses == 1 and _input_levels(quest.stock) <= _MOST_LEVELS_TO_START_WHOLE
        if self._starts_whole and is_small:
            return [whole, parts, windows]
        return [parts, whole, windows]

    def keep(self, design: Design) -> bool:
        """Add each independent part of a valid design that is new. Returns whether any was."""
        is_new = False
        for part in design.independent_parts():
            for least in on_least_pieces(part, self.library.network).independent_parts():
                if not is_implied(least, self.library):
                    self.library.add(least)
                    is_new = True
        return is_new

    def _pack(self, goals: Sequence[Goal], supply: Supply) -> Packing | Prices:
        question = goals, supply, len(supply.stocks), self.library.additions
        if self._latest_miss and self._latest_miss[0] == question:
            return self._latest_miss[1]  # a search mostly begins with a point that was just missed
        answer = pack(goals, supply, self.library)
        if isinstance(answer, Prices):
            self._latest_miss = question, answer
        elif not answer.meets(goals, supply):
            raise ArithmeticError("a packing does not fit the network")
        return answer

    def _as_shapes(self, stock: ShapeCounts, supply: Supply) -> ShapeCounts:
        """Counts of shapes with the network's ranks. A strip's ranks are linear in its loops."""
        counts: dict[Shape, Fraction | int] = defaultdict(int, stock)
        loops = supply.levels.loops
        for strip, copies in supply.levels.strips.items():
            written = self.library.cutter(strip).written
            counts[written(1).shape] += copies * (2 - loops)
            counts[written(2).shape] += copies * (loops - 1)
        return counts

    def _on_windows(self, quest: _Quest, prices: Prices) -> Packing | Prices:
        """Schemes on a few levels of a long component, which a cutting can then repeat."""
        long = tuple(shape for shape in quest.ranks if len(shape.senders) > _SHORT_LEVELS)
        if not long:
            return prices
        short = tuple(shape for shape in quest.stock if shape not in long)
        budget = EFFORTS[quest.effort]
        shapes = self._windows((*long, *short), budget.windows)
        sums = max(budget.sums, _LEAST_SUMS_OF_WINDOWS)
        candidates = quest.candidates(dict.fromkeys(shapes, _COPIES_OF_A_WINDOW), sums)
        failures = _Failures(budget.window_failures)
        while True:
            priced = self._priced(shapes, prices)
            listed = candidates.worth_trying(priced, modest_first=True)
            if not self._finds_one(listed, quest.effort, failures):
                return prices
            answer = self._pack(quest.goals, quest.supply)
            if isinstance(answer, Packing):
                return answer
            prices = answer

    def _priced(self, shapes: Iterable[Shape], prices: Prices) -> Prices:
        """A window costs what its best cutting is worth."""
        best = self.library.best_cutting
        costs = {shape: best(shape, prices.shapes, {})[0] for shape in shapes}
        return prices._replace(shapes=costs)

    def _on_components(self, quest: _Quest, prices: Prices) -> Packing | Prices:
        if not quest.stock:
            return prices
        candidates = quest.candidates(quest.stock, EFFORTS[quest.effort].sums)
        failures = _Failures(EFFORTS[quest.effort].failures)
        while self._finds_one(
            candidates.worth_trying(prices), quest.effort, failures
        ) or self._finds_one(candidates.best_per_level(prices), quest.effort, _Failures(1)):
            answer = self._pack(quest.goals, quest.supply)
            if isinstance(answer, Packing):
                return answer
            prices = answer
        return prices

    def _on_whole_network(self, quest: _Quest, prices: Prices) -> Packing | Prices:
        return self._on_blocks(quest, prices, [1], EFFORTS[quest.effort].whole_steps)

    def _on_longer_blocks(self, quest: _Quest, prices: Prices) -> Packing | Prices:
        budget = EFFORTS[quest.effort]
        stretches = range(2, budget.stretch + 1)
        return self._on_blocks(quest, prices, stretches, budget.whole_steps // budget.stretch)

    def _on_blocks(
        self, quest: _Quest, prices: Prices, stretches: Iterable[int], steps: int
    ) -> Packing | Prices:
        """The whole network, for so many times the fewest uses that the rates need."""
        if quest.supply.levels.strips or len(quest.goals) < len(quest.point):
            return prices
        blocks = (stretch * quest.uses for stretch in stretches)
        for whole in _whole_networks(quest.point, quest.stock, blocks):
            is_whole, _ = self._search(whole, quest.effort, steps)
            if is_whole:
                break
        return self._pack(quest.goals, quest.supply)

    def _finds_one(self, listed: Iterable[Candidate], effort: int, failures: _Failures) -> bool:
        for candidate in listed:
            if failures.left <= 0:
                break
            if self._is_untried(candidate, effort):
                is_whole, is_new = self._search(candidate, effort, EFFORTS[effort].small_steps)
                if is_whole and is_new:
                    return True
                failures.left -= 1
                self._note_failure(candidate, effort)
        return False

    def _note_failure(self, candidate: Candidate, effort: int) -> None:
        """It counts for the candidate's images too."""
        self._failed[self._counted(candidate.pieces)].append((candidate.streams, effort))
        for symmetry in self.library.symmetries:
            image = self._counted(map(symmetry.shape, candidate.pieces))
            self._failed[image].append((symmetry.point(candidate.streams), effort))

    def _counted(self, pieces: Iterable[Shape]) -> Counts:
        return self._kinds.counted((piece, 1) for piece in pieces)

    def _is_untried(self, candidate: Candidate, effort: int) -> bool:
        """Whether it is small enough, and no part of it has failed there with as much effort."""
        return _levels(candidate) <= MAX_SEARCH_LEVELS and not any(
            tried >= effort and all(a <= b for a, b in zip(streams, candidate.streams))
            for streams, tried in self._failed.get(self._counted(candidate.pieces), ())
        )

    def _search(self, candidate: Candidate, effort: int, steps: int) -> tuple[bool, bool]:
        """Whether all streams were placed, and whether the library gained by those that were."""
        channel = side_by_side(candidate.pieces)
        problem = Problem(channel, self._field, self._flows, candidate.streams)
        is_new = False
        for streams in _attempts(problem, effort, steps):
            is_new |= self.keep(Design(candidate.pieces, tuple(streams)))
            if len(streams) == sum(candidate.streams):
                return True, is_new
        return False, is_new


@dataclass
class _Failures:
    left: int


class _Quest(NamedTuple):
    """One attempt at some goals. `ranks` is the `stock`, with shapes in place of strips."""

    goals: Sequence[Goal]
    supply: Supply
    ceilings: Callable[[], Ceilings]
    effort: int
    stock: ShapeCounts
    ranks: ShapeCounts

    @property
    def point(self) -> Vector:
        """The most of each rate that could be needed."""
        rates = [Fraction(0)] * len(self.goals[0].weights)
        for weights, amount in self.goals:
            for message, weight in enumerate(weights):
                if weight:
                    rates[message] = Fraction(amount) / weight
        return tuple(rates)

    @property
    def uses(self) -> int:
        """The shortest block in which the rates and the components are whole."""
        return math.lcm(*(each.denominator for each in [*self.point, *self.stock.values()]))

    def candidates(self, shapes: ShapeCounts, most_sums: int) -> Candidates:
        budget, ceilings = EFFORTS[self.effort], self.ceilings()
        tight = ceilings.tight_at(self.goals, self.ranks)
        uses = self.uses * budget.stretch
        return Candidates(self.point, shapes, ceilings, tight, uses, most_sums)


def _attempts(problem: Problem, effort: int, steps: int) -> Iterator[list[Stream]]:
    count, spans = sum(problem.streams), _spans(problem, effort)
    for span in spans:
        yield search_streamwise(problem, span, steps * count // len(spans), seed=effort)
    conflicts = EFFORTS[effort].conflicts
    is_small = count <= _SAT_STREAMS and len(problem.channel.senders) <= _SAT_LEVELS
    if conflicts and is_small and problem.field <= circuits.MAX_FIELD:
        for span in range(1, min(max(spans), effort + 2) + 1):
            yield search_by_sat(problem, span, conflicts) or []


def _spans(problem: Problem, effort: int) -> list[int]:
    """How many blocks a stream may stay: one for each node that could relay it, and some more."""
    relays = sum(bool(role.sends and role.hears and role.foreign) for role in problem.roles())
    if not relays:
        return [1, 2][: effort + 1]
    return sorted({min(relays + 1, 3), max(relays + 1, 4), max(relays + 1, 4) + effort + 1})


def _whole_networks(
    point: Vector, stock: ShapeCounts, blocks: Iterable[int]
) -> Iterator[Candidate]:
    size = _input_levels(stock)
    for block in blocks:
        if block * size <= MAX_SEARCH_LEVELS and block * max(point) <= MAX_SEARCH_LEVELS:
            pieces = (s for s, count in stock.items() for _ in range(int(block * count)))
            yield Candidate(tuple(pieces), tuple(int(block * rate) for rate in point))


def _input_levels(stock: ShapeCounts) -> Fraction | int:
    return sum(count * len(shape.senders) for shape, count in stock.items())


def _is_tangled(stock: ShapeCounts) -> bool:
    """Whether many nodes share a component with cycles. Its windows are many, and seldom repeat."""
    for senders, outputs in stock:
        taps = sum(len(output.taps) for output in outputs)
        if len(set(senders)) > _FEW_SENDERS and taps > len(senders) + len(outputs):
            return True
    return False


def _levels(candidate: Candidate) -> int:
    return sum(len(piece.senders) for piece in candidate.pieces)
