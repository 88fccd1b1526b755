"""Reaching a rate point on links alone: paths and small codes as the prices ask, then one code."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from infobounds.achievability.search.circuits import MAX_FIELD
from infobounds.achievability.search.designs import Design
from infobounds.achievability.search.finder import Guide, SchemeFinder
from infobounds.achievability.search.library import Library
from infobounds.achievability.search.packing import Goal, Packing, Prices, goals_for, pack
from infobounds.achievability.search.problem import Stream
from infobounds.achievability.search.supply import Supply
from infobounds.achievability.wired.codes import Code, cheap_tree, tree_design
from infobounds.achievability.wired.coefficients import Choice, Tariff, choose
from infobounds.achievability.wired.contraction import Contraction
from infobounds.achievability.wired.pipes import Pipe, in_order, leaving, useful
from infobounds.checking.schemes.parts import MAX_DELAY
from infobounds.maths.rationals import Vector, integer_multiple
from infobounds.network.model import Message

_LONGEST_PATH = MAX_DELAY // 2 - 1  # in links; a longer one leaves its encoders no room
_GUIDED_FROM = 2  # the effort at which the search for wireless networks may join
_SIGNS = 3  # the field whose elements are 0, 1 and -1, which every field has


class Effort(NamedTuple):
    """Every budget counts steps and not seconds, so runs are repeatable."""

    streams_each: int  # of each message, in a small code
    turns: int  # that a small code may take round a cycle
    stretches: tuple[int, ...]  # of the shortest block, in a code for the whole point
    other_fields: tuple[int, ...]
    conflicts: int  # of the SAT solver
    size: int  # of a contraction, over GF(2)


EFFORTS = (
    Effort(1, 2, (1,), other_fields=(), conflicts=1000, size=1500),
    Effort(2, 2, (1, 2), other_fields=(2, 3), conflicts=3000, size=3000),
    Effort(2, 3, (1, 2), other_fields=(2, 3), conflicts=15_000, size=6000),
    Effort(3, 3, (1, 2, 3), other_fields=(2, 3, 5), conflicts=30_000, size=12_000),
)


class WiredFinder(SchemeFinder):
    """With `is_guided`, cycles and large fields get the search for wireless networks as well."""

    def __init__(self, library: Library, is_guided: bool) -> None:
        super().__init__(library)
        network = library.network
        self._messages, self._is_guided = network.messages, is_guided
        self._own_field = network.linear_channel("a scheme").field

    def packed(self, point: Vector, supply: Supply) -> Packing | None:
        if any(point) and not self.library.designs:
            return None  # at once, however many links there are
        return super().packed(point, supply)

    def meet(
        self, goals: Sequence[Goal], supply: Supply, guide: Callable[[], Guide], effort: int
    ) -> Packing | None:
        links = supply.levels.stock
        pipes = useful([Pipe.of(shape) for shape in links], self._messages)
        nearest_field = self._own_field if self._own_field <= MAX_FIELD else _SIGNS
        packing = self._by_codes(goals, supply, pipes, nearest_field, effort)
        guided_effort = self._guided_effort(pipes, effort)
        if packing is None and guided_effort is not None:
            packing = super().meet(goals, supply, guide, guided_effort)
        for field in EFFORTS[effort].other_fields:
            if packing is None and field != nearest_field:
                packing = self._by_codes(goals, supply, pipes, field, effort)
        return packing

    def _guided_effort(self, pipes: Sequence[Pipe], effort: int) -> int | None:
        """The search with delays is slow on links, so it comes late, and only where it can gain."""
        if not self._is_guided or effort < _GUIDED_FROM:
            return None
        if self._own_field > MAX_FIELD or in_order(pipes, self._messages, 0).has_cycles:
            return effort - _GUIDED_FROM
        return None

    def _by_codes(
        self, goals: Sequence[Goal], supply: Supply, pipes: Sequence[Pipe], field: int, effort: int
    ) -> Packing | None:
        wholes = self._whole_networks(goals, supply, pipes, effort)  # each is tried just once
        while isinstance(answer := pack(goals, supply, self.library), Prices):
            tariff = _tariff(answer, pipes)
            is_richer = (
                self._finds_trees(pipes, tariff)
                or self._finds_small_code(pipes, tariff, 1, field, effort)
                or any(self._finds_code(whole, None, field, effort) for whole in wholes)
            )
            streams_each = EFFORTS[effort].streams_each
            if not is_richer and streams_each > 1:
                is_richer = self._finds_small_code(pipes, tariff, streams_each, field, effort)
            if not is_richer:
                return None
        if not answer.meets(goals, supply):
            raise ArithmeticError("a packing does not fit the network")
        return answer

    def _finds_trees(self, pipes: Sequence[Pipe], tariff: Tariff) -> bool:
        is_new, by_sender = False, leaving(pipes)
        for index, (message, worth) in enumerate(zip(self._messages, tariff.streams)):
            tree = cheap_tree(message, by_sender, tariff.symbols) if worth else None
            if tree and sum(tariff.symbols.get(pipe, 0) for pipe in tree) < worth:
                is_new |= self._keep_if_short(tree_design(index, tree))
        return is_new

    def _finds_small_code(
        self, pipes: Sequence[Pipe], tariff: Tariff, streams_each: int, field: int, effort: int
    ) -> bool:
        """A pipe that costs nothing forwards all that it hears, so few sums are left to choose."""
        worth = {message: each for message, each in zip(self._messages, tariff.streams) if each}
        if sum(len(message.destinations) for message in worth) < 2:
            return False  # no code betters the cheapest path
        streams = [message for message in worth for _ in range(streams_each)]
        order = in_order(pipes, streams, effort)
        turns = range(EFFORTS[effort].turns if order.has_cycles else 1)
        ordered = [pipe._replace(turn=turn) for turn in turns for pipe in order.pipes]
        costs = {
            pipe._replace(turn=turn): cost
            for turn in turns
            for pipe, cost in tariff.symbols.items()
        }
        tariff = Tariff(costs, [worth[message] for message in streams])
        widths = {pipe: (sum(tariff.streams) - 1) // cost for pipe, cost in costs.items()}
        network = Contraction(ordered, streams, widths, metered=widths)
        return self._finds_code(network, tariff, field, effort)

    def _whole_networks(
        self, goals: Sequence[Goal], supply: Supply, pipes: Sequence[Pipe], effort: int
    ) -> Iterator[Contraction]:
        """A block may be part of a use, so large capacities cost nothing where rates scale too."""
        point = [Fraction(goal.amount) for goal in goals]
        if len(point) != len(self._messages) or list(goals) != goals_for(point):
            return
        capacities, budget = supply.levels.stock, EFFORTS[effort]
        counts, scale = integer_multiple(point)
        shortest = Fraction(scale, math.gcd(*counts))
        for stretch in budget.stretches:
            uses = shortest * stretch
            if (uses * sum(point)) ** 2 > budget.size:
                return
            streams: list[Message] = []
            for message, rate in zip(self._messages, point):
                streams += [message] * int(rate * uses)
            widths = {pipe: math.floor(capacities[pipe.shape] * uses) for pipe in pipes}
            yield Contraction(in_order(pipes, streams, effort).pipes, streams, widths)

    def _finds_code(
        self, network: Contraction, tariff: Tariff | None, field: int, effort: int
    ) -> bool:
        budget = EFFORTS[effort]
        if network.size * (field - 1) ** 2 > budget.size * 2:
            return False
        choice = choose(network, field, budget.conflicts, tariff)
        if choice is None:
            return False
        # Only a scheme in the network's own field can be written out as a finite code.
        design = Code(network, _with_signs(choice, field), self._own_field).design(self._messages)
        if design is None and budget.other_fields:
            foreign = Code(network, choice, field).design(self._messages)
            design = foreign and replace(foreign, field=field)
        if design is None:
            return False
        gains = [self._keep_if_short(_plain(part)) for part in design.independent_parts()]
        return any(gains)

    def _keep_if_short(self, design: Design) -> bool:
        longest = max(delay for stream in design.streams for _, delay in stream.carried)
        return longest < _LONGEST_PATH and self.keep(design)


def _tariff(prices: Prices, pipes: Sequence[Pipe]) -> Tariff:
    """In whole numbers, with a worth for each message. Pipes that cost nothing are left out."""
    costs = {pipe: cost for pipe in pipes if (cost := prices.shapes.get(pipe.shape))}
    whole, _ = integer_multiple([*costs.values(), *prices.streams])
    divisor = math.gcd(*whole) or 1
    whole = [each // divisor for each in whole]
    return Tariff(dict(zip(costs, whole)), whole[len(costs) :])


def _with_signs(choice: Choice, field: int) -> Choice:
    """The same coefficients as the integers nearest 0, which often serve in other fields too."""
    nearest = [value - field if 2 * value > field else value for value in range(field)]
    rows = [[nearest[value] for value in row] for row in choice.coefficients]
    return choice._replace(coefficients=rows)


def _plain(design: Design) -> Design:
    """A stream that meets no other is only copied, and so needs no field of its own."""
    if len(design.streams) > 1:
        return design
    message, carried = design.streams[0]
    return Design(design.pieces, (Stream(message, dict.fromkeys(carried, 1)),))
