"""Packing small schemes into a network, by an exact linear program over designs and cuttings.

Cuttings join the program as its prices ask for them.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from infobounds.achievability.search.designs import Design
from infobounds.achievability.search.library import Library
from infobounds.achievability.search.supply import Stock, Stocks, Supply
from infobounds.maths.linear_programs.wide_simplex import WideProgram
from infobounds.maths.polyhedra.region import dot
from infobounds.maths.rationals import Vector
from infobounds.network.levels.cuttings import Cutting, Whole, in_cutting_order
from infobounds.network.levels.shapes import Shape
from infobounds.network.modes import NOBODY, Mode
from infobounds.support.progress import pulse

Amount = Fraction | int


class Goal(NamedTuple):
    """weights·rates must be at least `amount`."""

    weights: Sequence[Amount]
    amount: Amount


def goals_for(point: Sequence[Amount]) -> list[Goal]:
    axes = range(len(point))
    return [Goal([int(other == axis) for other in axes], point[axis]) for axis in axes]


class Packing(NamedTuple):
    """How many of each design and cutting run in an average use, and each mode's share of time."""

    copies: Mapping[Design, Fraction]
    cuttings: Mapping[Cutting, Fraction]
    schedule: Mapping[Mode, Fraction]

    def rates(self, messages: int) -> Vector:
        return tuple(
            sum((count * design.yields[m] for design, count in self.copies.items()), Fraction(0))
            for m in range(messages)
        )

    def divided(self, factor: int) -> Packing:
        """For a network with so many times fewer components."""
        copies = {design: count / factor for design, count in self.copies.items()}
        cuttings = {cutting: count / factor for cutting, count in self.cuttings.items()}
        return Packing(copies, cuttings, self.schedule)

    def trimmed(self, point: Vector) -> Packing:
        """With streams left out, so that the rates are the point's and no more."""
        copies = dict(self.copies)
        for message, rate in enumerate(point):
            while surplus := self._replace(copies=copies).rates(len(point))[message] - rate:
                design = min((d for d in copies if d.yields[message]), key=lambda d: len(d.streams))
                moved = min(surplus, copies[design])
                copies[design] -= moved
                copies |= dict.fromkeys(design.with_one_fewer(message).independent_parts(), moved)
                copies = {each: count for each, count in copies.items() if count}
        used: set[Whole] = {piece for design in copies for piece in design.pieces}
        needed = set()
        for cutting in reversed(in_cutting_order(self.cuttings)):
            if not used.isdisjoint([*cutting.pieces, *cutting.loop_pieces]):
                needed.add(cutting)
                used.add(cutting.whole)
        kept = {cutting: count for cutting, count in self.cuttings.items() if cutting in needed}
        return Packing(copies, kept, self.schedule)

    def meets(self, goals: Sequence[Goal], supply: Supply) -> bool:
        """Plain arithmetic, so that no verdict rests on the linear program."""
        spare: dict[Whole, Amount] = defaultdict(int, supply.stock_under(self.schedule))
        for cutting, count in self.cuttings.items():
            spare[cutting.whole] -= count
            for piece, made in cutting.pieces.items():
                spare[piece] += count * made
            for piece, made in cutting.loop_pieces.items():
                spare[piece] += count * made * supply.levels.loops
        for design, count in self.copies.items():
            for piece in design.pieces:
                spare[piece] -= count
        rates = self.rates(len(supply.levels.network.rates))
        amounts = [*self.copies.values(), *self.cuttings.values(), *self.schedule.values()]
        return (
            min([*spare.values(), *amounts]) >= 0
            and sum(self.schedule.values()) == 1
            and all(dot(weights, rates) >= amount for weights, amount in goals)
        )


class Prices(NamedTuple):
    """The dual solution: only a design whose streams are worth more than its pieces can help."""

    shapes: Mapping[Shape, Fraction]  # a shape that is left out costs nothing
    streams: Vector


class Ledger(NamedTuple):
    """What is offered, and what is asked of it."""

    stocks: Stocks
    goals: Sequence[Goal]


def pack(
    goals: Sequence[Goal], supply: Supply, library: Library, among: Iterable[Design] | None = None
) -> Packing | Prices:
    """A packing that meets the goals, or prices that show that the library has none."""
    program = _Program([Ledger(supply.stocks, goals)], supply.levels.loops, library, among)
    return program.packing(0) if program.share >= 1 else program.prices(0)


def pack_pair(
    base: Ledger, loop: Ledger, library: Library, among: Iterable[Design] | None = None
) -> tuple[Packing, Packing] | None:
    """Packings for a base network, and for what each further loop in its strips adds."""
    program = _Program([base, loop], 1, library, among)
    return (program.packing(0), program.packing(1)) if program.share >= 1 else None


def pack_farthest(weights: Vector, supply: Supply, library: Library) -> Packing:
    """A packing with the largest weighted sum of rates."""
    ledger = Ledger(supply.stocks, [Goal(weights, 1)])
    return _Program([ledger], supply.levels.loops, library, None, is_capped=False).packing(0)


def pack_one(design: Design, supply: Supply, library: Library) -> Packing:
    """One copy of a design in each use, or as much of one as fits."""
    point = tuple(Fraction(design.yields[m]) for m in range(len(library.network.rates)))
    ledger = Ledger(supply.stocks, goals_for(point))
    program = _Program([ledger], supply.levels.loops, library, [design])
    return program.packing(0)._replace(copies={design: program.share})


def is_implied(design: Design, library: Library, among: Iterable[Design] | None = None) -> bool:
    """Whether other designs carry as much on its pieces."""
    others = library.designs if among is None else list(among)
    if any(other.is_as_good_as(design) for other in others):
        return True
    if not design.yields.keys() <= {message for other in others for message in other.yields}:
        return False
    point = [design.yields[message] for message in range(len(library.network.rates))]
    ledger = Ledger({NOBODY: dict(design.footprint.items())}, goals_for(point))
    return _Program([ledger], 0, library, others).share >= 1


def without_implied_designs(designs: Iterable[Design], library: Library) -> list[Design]:
    """Drop each design that others can be packed to match. Larger ones are dropped first."""
    kept = sorted(designs, key=lambda design: design.size)
    for design in kept[::-1]:
        if is_implied(design, library, [each for each in kept if each is not design]):
            kept.remove(design)
    return kept


class _Column(NamedTuple):
    ledger: int
    item: Design | Cutting | Mode
    takes: Mapping[tuple[int, Whole], Amount]  # by ledger; what it gives counts as negative


class _Program:
    """It finds the largest `share` of all goals that can be met, up to the whole if it is capped.

    The pieces of a strip's loops go to the last ledger, `loops` times over.
    """

    def __init__(
        self,
        ledgers: Sequence[Ledger],
        loops: int,
        library: Library,
        among: Iterable[Design] | None,
        is_capped: bool = True,
    ) -> None:
        self._ledgers, self._loops, self._library = ledgers, loops, library
        self._is_capped = is_capped
        self._wholes = [
            list(dict.fromkeys(whole for stock in ledger.stocks.values() for whole in stock))
            for ledger in ledgers
        ]
        self._designs = library.fitting(whole for wholes in self._wholes for whole in wholes)
        if among is not None:
            pieces = {p for wholes in self._wholes for w in wholes for p in library.pieces_in(w)}
            self._designs = [design for design in among if design.footprint.keys() <= pieces]
        self._pieces = {piece for design in self._designs for piece in design.pieces}
        self._useful = [
            [whole for whole in wholes if not self._pieces.isdisjoint(library.pieces_in(whole))]
            for wholes in self._wholes
        ]
        self._columns = [column for index in range(len(ledgers)) for column in self._start(index)]
        known = len(self._columns)
        self._solve()
        while (self.share < 1 or not is_capped) and (columns := self._better_cuttings()):
            self._add(columns)
        self._keep_used_cuttings(known)

    def _start(self, index: int) -> list[_Column]:
        columns = [
            _Column(index, design, {(index, piece): n for piece, n in design.footprint.items()})
            for design in self._designs
        ]
        for whole in self._wholes[index]:
            cuttings = self._library.cuttings.get(whole, ())
            columns += [self._cutting_column(index, cutting) for cutting in cuttings]
        (_, first), *others = self._ledgers[index].stocks.items()
        for mode, stock in others:  # its share of the time is taken from the first mode's
            change = {(index, w): first.get(w, 0) - stock.get(w, 0) for w in self._wholes[index]}
            columns.append(_Column(index, mode, change))
        return columns

    def _cutting_column(self, index: int, cutting: Cutting) -> _Column:
        takes: dict[tuple[int, Whole], Amount] = defaultdict(int, {(index, cutting.whole): 1})
        for piece, count in cutting.pieces.items():
            if piece in self._pieces:
                takes[index, piece] -= count
        for piece, count in cutting.loop_pieces.items():
            if piece in self._pieces:
                takes[len(self._ledgers) - 1, piece] -= count * self._loops
        return _Column(index, cutting, takes)

    def _solve(self) -> None:
        pulse()
        columns = self._columns
        keys = [(index, whole) for index, wholes in enumerate(self._useful) for whole in wholes]
        numbers = {key: number for number, key in enumerate(keys)}
        rows: list[list[Amount]] = [[0] * (len(columns) + 1) for _ in keys]
        for position, column in enumerate(columns):
            for key, amount in column.takes.items():
                if numbers.setdefault(key, len(rows)) == len(rows):
                    rows.append([0] * (len(columns) + 1))
                rows[numbers[key]][position] = amount
        offered: list[Stock] = [next(iter(ledger.stocks.values())) for ledger in self._ledgers]
        limits = [offered[index].get(whole, 0) for index, whole in numbers]
        for index, ledger in enumerate(self._ledgers):
            for goal in ledger.goals:
                rows.append(_goal_row(goal, index, columns))
                limits.append(0)
        rows.append([*(int(isinstance(column.item, frozenset)) for column in columns), 0])
        share = [*[0] * len(columns), 1]
        limits.append(1)
        if self._is_capped:
            rows.append(list(share))
            limits.append(1)
        self._rows, self._share_position = numbers, len(columns)
        self._solved = WideProgram(share, rows, limits)
        self.share = self._solved.value

    def _add(self, columns: Sequence[_Column]) -> None:
        self._columns += columns
        if not all(key in self._rows for column in columns for key in column.takes):
            self._solve()
            return
        self._solved.add_variables(
            {self._rows[key]: int(count) for key, count in each.takes.items()} for each in columns
        )
        self.share = self._solved.value

    def _shape_prices(self) -> list[dict[Whole, Fraction]]:
        prices: list[dict[Whole, Fraction]] = [{} for _ in self._ledgers]
        for (index, whole), price in zip(self._rows, self._solved.multipliers):
            prices[index][whole] = price
        return prices

    def _better_cuttings(self) -> list[_Column]:
        prices = self._shape_prices()
        of_pieces = [
            {p: each[p] for p in each if isinstance(p, Shape) and p in self._pieces}
            for each in prices
        ]
        in_loops = {piece: price * self._loops for piece, price in of_pieces[-1].items()}
        better = []
        for index, wholes in enumerate(self._useful):
            for whole in wholes:
                value, cutting = self._library.best_cutting(whole, of_pieces[index], in_loops)
                if value > prices[index].get(whole, 0):
                    better.append(self._cutting_column(index, cutting))
        return better

    def _keep_used_cuttings(self, known: int) -> None:
        """The others were only steps on the way, and would slow every later program."""
        for column, count in zip(self._columns[known:], self._solved.point[known:]):
            if count and isinstance(column.item, Cutting):
                self._library.cuttings[column.item.whole].append(column.item)

    def packing(self, index: int) -> Packing:
        copies, cuttings, shares = {}, {}, {}
        counts = list(self._solved.point)
        del counts[self._share_position]
        for (ledger, item, _), count in zip(self._columns, counts):
            if ledger != index or not count:
                continue
            if isinstance(item, Design):
                copies[item] = count
            elif isinstance(item, Cutting):
                cuttings[item] = count
            else:
                shares[item] = count
        self._library.note_use(copies)
        rest = 1 - sum(shares.values(), Fraction(0))
        first = {next(iter(self._ledgers[index].stocks)): rest} if rest else {}
        return Packing(copies, cuttings, first | shares)

    def prices(self, index: int) -> Prices:
        shapes = {
            w: price for w, price in self._shape_prices()[index].items() if isinstance(w, Shape)
        }
        of_goals = list(
            zip(self._ledgers[index].goals, self._solved.multipliers[len(self._rows) :])
        )
        messages = range(len(self._library.network.rates))
        streams = (
            sum((p * goal.weights[m] for goal, p in of_goals), Fraction(0)) for m in messages
        )
        return Prices(shapes, tuple(streams))


def _goal_row(goal: Goal, ledger: int, columns: Sequence[_Column]) -> list[Amount]:
    """The goal's share of its amount is no more than what the designs are worth."""
    row: list[Amount] = [0] * len(columns)
    counted = [(message, plain(weight)) for message, weight in enumerate(goal.weights) if weight]
    for position, (index, item, _) in enumerate(columns):
        if index == ledger and isinstance(item, Design):
            for message, weight in counted:
                row[position] -= weight * item.yields.get(message, 0)
    return [*row, plain(goal.amount)]


def plain(amount: Amount) -> Amount:
    """A whole number as an integer, which is far quicker."""
    return amount.numerator if amount.denominator == 1 else amount
