"""Cells of gains, and amounts that are linear on a cell.

A cell's coordinates are the free parameters, then a unit by which constants are multiplied, then
any further unknowns. It stands for its points at which the unit is 1 and all coordinates are whole.
One tuple of gains is the cell that has the unit alone, so the same code checks it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from operator import add, le, sub
from typing import TypeVar

from .cones import Cone, Form, dot, lowest_terms, negated
from .document import Number, TooLarge, exact, tick

MAX_CELLS = 200_000

Result = TypeVar("Result")


class Undecided(Exception):
    """A question has different answers within the cell. `parts` has the walls of smaller cells."""

    def __init__(self, parts: Sequence[Sequence[Form]]) -> None:
        self.parts = parts


class Cell:
    def __init__(self, cone: Cone, names: tuple[str, ...]) -> None:
        self.cone = cone
        self.names = names  # of the free parameters
        self.unit = len(names)  # its position
        self.is_empty = not any(ray[self.unit] for ray in cone.rays)
        self.zero = Amount(self, (0,) * cone.size, (0,) * len(cone.rays))
        self._one = self.coordinate(self.unit)

    @staticmethod
    def whole_space(names: tuple[str, ...]) -> Cell:
        return Cell(Cone.orthant(len(names) + 1), names)

    def within(self, walls: Iterable[Form]) -> Cell:
        return Cell(self.cone.within(walls), self.names)

    def widened(self) -> Cell:
        return Cell(self.cone.widened(1), self.names)

    def amount(self, form: Form) -> Amount:
        return Amount(self, form, tuple(dot(form, ray) for ray in self.cone.rays))

    def coordinate(self, position: int) -> Amount:
        form = tuple(int(each == position) for each in range(self.cone.size))
        return Amount(self, form, tuple(ray[position] for ray in self.cone.rays))

    def last(self) -> Amount:
        """The coordinate that `widened` added."""
        return self.coordinate(self.cone.size - 1)

    def constant(self, value: Number) -> Amount:
        return self._one.times(value)

    def sides(self, wall: Form) -> tuple[Form, Form]:
        """Walls for the whole points where wall·x <= 0, and for those where wall·x > 0."""
        slopes = (*wall[: self.unit], 0, *wall[self.unit + 1 :])
        if not any(slopes):
            nowhere, everywhere = self.constant(1).form, self.zero.form
            return (nowhere, everywhere) if wall[self.unit] > 0 else (everywhere, nowhere)
        whole = lowest_terms(slopes)
        scale = next(Fraction(a, b) for a, b in zip(whole, slopes) if b)
        most = -wall[self.unit] * scale // 1  # the largest whole value of whole·x that is allowed
        below = (*whole[: self.unit], -most, *whole[self.unit + 1 :])
        above = (*whole[: self.unit], -most - 1, *whole[self.unit + 1 :])
        return below, negated(above)

    def example(self) -> str:
        """A point inside, for a message."""
        values = (self.coordinate(position).inside() for position in range(self.unit))
        return ", ".join(f"{name}={x}" for name, x in zip(self.names, values)) or "the fixed gains"


class Amount:
    """A linear function on a cell. `heights` are its values at the cell's rays."""

    __slots__ = ("cell", "form", "heights")

    def __init__(self, cell: Cell, form: Form, heights: Form) -> None:
        self.cell = cell
        self.form = form
        self.heights = heights

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Amount) and self.heights == other.heights

    def __hash__(self) -> int:
        return hash(self.heights)

    def __add__(self, other: Amount) -> Amount:
        form = tuple(map(add, self.form, other.form))
        return Amount(self.cell, form, tuple(map(add, self.heights, other.heights)))

    def __sub__(self, other: Amount) -> Amount:
        form = tuple(map(sub, self.form, other.form))
        return Amount(self.cell, form, tuple(map(sub, self.heights, other.heights)))

    def times(self, factor: Number) -> Amount:
        if factor == 1:
            return self
        factor = factor.numerator if factor.denominator == 1 else factor
        form = tuple(factor * each for each in self.form)
        return Amount(self.cell, form, tuple(factor * each for each in self.heights))

    def inside(self) -> Fraction:
        """Its value at one point inside the cell."""
        return Fraction(sum(self.heights), sum(self.cell.constant(1).heights))

    def never_exceeds(self, other: Amount) -> bool:
        return all(map(le, self.heights, other.heights))

    def __lt__(self, other: Amount) -> bool:
        """Whether it is less in the cell's interior. On a wall the two may be equal."""
        if other.never_exceeds(self):
            return False
        if self.never_exceeds(other):
            return True
        wall = (self - other).form
        raise Undecided([[wall], [negated(wall)]])

    def is_positive(self) -> bool:
        """Whether it is above 0 at every point of the cell, walls included, or else at none."""
        if max(self.heights) <= 0:
            return False
        rays, unit = self.cell.cone.rays, self.cell.unit
        at_points = [height for height, ray in zip(self.heights, rays) if ray[unit]]
        if min(self.heights) >= 0 and min(at_points) > 0:
            return True
        raise Undecided([[wall] for wall in self.cell.sides(self.form)])

    def is_whole(self) -> bool:
        """Whether its form shows it to be a whole number at every point."""
        return all(each.denominator == 1 for each in self.form)

    def as_number(self) -> Number | None:
        """Its value, if no coordinate but the unit enters it."""
        unit = self.cell.unit
        if any(self.form[:unit]) or any(self.form[unit + 1 :]):
            return None
        return self.form[unit]

    def multiple_of(self, other: Amount) -> Number | None:
        """The k with self == k * other on the whole cell, if there is one."""
        for mine, theirs in zip(self.heights, other.heights):
            if theirs:
                factor = exact(Fraction(mine, theirs))
                return factor if other.times(factor) == self else None
        return None


def largest(amounts: Iterable[Amount]) -> Amount:
    """The one that is at least every other on the whole cell."""
    leaders: list[Amount] = []
    for amount in amounts:
        if not any(amount.never_exceeds(leader) for leader in leaders):
            leaders = [leader for leader in leaders if not leader.never_exceeds(amount)]
            leaders.append(amount)
    if len(leaders) == 1:
        return leaders[0]
    raise Undecided([[(other - winner).form for other in leaders] for winner in leaders])


def answers(
    cells: Iterable[Cell], study: Callable[[Cell], Result]
) -> Iterator[tuple[Cell, Result]]:
    """Smaller cells that cover the given ones, each with the one answer that `study` has on it."""
    waiting = list(cells)
    count = 0
    while waiting:
        tick()
        cell = waiting.pop()
        if cell.is_empty:
            continue
        count += 1
        if count > MAX_CELLS:
            raise TooLarge(f"one statement falls into more than the limit of {MAX_CELLS:,} cases")
        try:
            answer = study(cell)
        except Undecided as undecided:
            waiting += [cell.within(walls) for walls in undecided.parts]
        else:
            yield cell, answer


def check_everywhere(cells: Iterable[Cell], check: Callable[[Cell], None]) -> None:
    for _ in answers(cells, check):
        pass
