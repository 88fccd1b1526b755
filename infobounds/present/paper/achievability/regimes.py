"""A theorem's regimes and packings, read back from its proof, and a corner rebuilt from them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from infobounds.kernel.cells import Cell
from infobounds.kernel.channel import Channel
from infobounds.kernel.components import Shape
from infobounds.kernel.cones import Form, dot
from infobounds.kernel.document import Entry
from infobounds.kernel.formulas import read_formula
from infobounds.kernel.middles import Middle, Strip, find_stock
from infobounds.kernel.network import Network as KernelNetwork
from infobounds.kernel.packings import summed
from infobounds.maths.polyhedra.region import Face, maximise
from infobounds.maths.rationals import Vector
from infobounds.present.paper.achievability.catalogue import (
    Counts,
    Kind,
    Packing,
    plain_shape,
    read_cutting,
)

_Json = Mapping[str, Any]


class Amounts(NamedTuple):
    """The gains end with the unit, by which constants are multiplied."""

    gains: Vector
    rates: Vector
    takes: Counts
    packing: Packing


class Row(NamedTuple):
    """A ray's packing, and what each loop adds to it. With weights, it has one rate: that sum."""

    number: int
    weights: Vector
    base: Amounts
    loop: Amounts | None

    def with_loops(self, loops: int) -> list[tuple[int, Amounts]]:
        return [(1, self.base), *([(loops, self.loop)] if self.loop else [])]


class Family(NamedTuple):
    """Gains with a long middle. Forms are in the free gains and the unit."""

    number: int
    walls: Sequence[Form]
    turn: Form
    spare: Form
    period: int
    entry: _Json

    def loops(self, gains: Sequence[int]) -> int:
        return int(dot(self.spare, gains) // (self.period * dot(self.turn, gains)))


@dataclass(frozen=True, eq=False)
class Regime:
    """In a family, its cell has the inserted levels as a further coordinate."""

    number: int
    family: Family | None
    cell: Cell
    walls: Sequence[Form]
    inherited: Sequence[Form]
    rows: Sequence[Row]
    network: KernelNetwork

    @cached_property
    def stock(self) -> dict[Kind, Form]:
        """How many components there are of each kind."""
        channel = Channel(self.network, self.cell)
        middle = None
        if self.family:
            middle = Middle(Entry(self.family.entry), channel), self.cell.last()
        return {
            kind.taps if isinstance(kind, Strip) else kind: amount.form
            for kind, amount in find_stock(channel, frozenset(), middle).items()
            if any(amount.heights)
        }

    def point_of(self, gains: Sequence[int]) -> tuple[int, ...] | None:
        """These gains, with the unit last, as a point of the cell. None if they lie outside."""
        point = tuple(gains)
        if family := self.family:
            if any(dot(wall, gains) > 0 for wall in family.walls):
                return None
            point += (int(family.loops(gains) * family.period * dot(family.turn, gains)),)
        return None if any(dot(wall, point) > 0 for wall in self.walls) else point


def needed_walls(walls: Sequence[Form], cell: Cell, given: Sequence[Form] = ()) -> list[Form]:
    """Those of the cell's walls that the others do not imply, for gains that are not negative."""
    rays = cell.cone.rays

    def touched(wall: Form) -> frozenset[int]:
        return frozenset(index for index, ray in enumerate(rays) if not dot(wall, ray))

    size = cell.cone.size
    axes = [tuple(-int(axis == each) for each in range(size)) for axis in range(size)]
    seen = {touched(wall) for wall in (*axes, *given)}
    faces = [each for each in seen.union(map(touched, walls)) if len(each) < len(rays)]
    needed = []
    for wall in dict.fromkeys(walls):
        own = touched(wall)
        is_equation = len(own) == len(rays)
        if is_equation or (own not in seen and not any(own < other for other in faces)):
            needed.append(wall)
        seen.add(own)
    return [wall for wall in needed if max(wall) > 0]


class Regimes:
    def __init__(self, certificate: _Json) -> None:
        self._network = KernelNetwork(Entry(certificate))
        self.gains = self._network.free
        self._cuttings = [read_cutting(x, certificate) for x in certificate.get("cuttings", [])]
        shapes = [plain_shape((x["senders"], x["outputs"])) for x in certificate.get("shapes", [])]
        self._pieces: dict[str, list[Shape]] = {
            name: [shapes[piece["shape"]] for piece in scheme["pieces"]]
            for name, scheme in certificate.get("schemes", {}).items()
        }
        self._rows: dict[str, Row] = {}
        self._listed: set[object] = set()
        self.families: list[Family] = []
        self.all: list[Regime] = []
        space = Cell.whole_space(self.gains)
        for entry in certificate.get("regimes", []):
            if "middle" in entry:
                self._add_family(entry, space.within(_walls(entry)))
            else:
                self._add(entry, space, None, ())

    def _add_family(self, entry: _Json, cell: Cell) -> None:
        if cell.is_empty:
            return
        middle, values = entry["middle"], Channel(self._network, cell).values
        turn, spare = (
            values.amount(read_formula(Entry(middle[key]), self._network.parameters)).form
            for key in ("turn", "spare")
        )
        has_turns = cell.sides(turn)[1]
        walls = needed_walls([*_walls(entry), has_turns], cell.within([has_turns]))
        family = Family(len(self.families) + 1, walls, turn, spare, middle["period"], middle)
        self.families.append(family)
        at_most_spare = (*(-each for each in spare), 1)
        little_left = (*(s - family.period * t for s, t in zip(spare, turn)), -1)
        inherited = [*((*wall, 0) for wall in _walls(entry)), at_most_spare, little_left]
        for each in entry["regimes"]:
            self._add(each, cell.widened().within(inherited), family, inherited)

    def _add(
        self, entry: _Json, space: Cell, family: Family | None, inherited: Sequence[Form]
    ) -> None:
        cell = space.within(_walls(entry))
        if cell.is_empty or (family and not any(dot(family.turn, x) for x in cell.cone.rays)):
            return
        identity = family and family.number, frozenset(cell.cone.rays)
        if identity in self._listed:  # the gains with no turn border on two families
            return
        self._listed.add(identity)
        rows = [self._row(ray, family) for ray in entry["rays"]]
        number = len(self.all) + 1
        self.all.append(Regime(number, family, cell, _walls(entry), inherited, rows, self._network))

    def _row(self, entry: _Json, family: Family | None) -> Row:
        """Regimes that meet share rays, and those are listed once."""
        size = len(self.gains) + 1
        base = self._amounts(entry, Fraction(1), {})
        loop = None
        if family and "loop" in entry:
            inserted = family.period * dot(family.turn, base.gains)
            scale = Fraction(inserted, entry["loop"]["gains"][size])
            loop = self._amounts(entry["loop"], scale, base.packing.loop_pieces())
        key = repr([{**entry, "gains": base.gains}, loop and loop.gains])
        weights = tuple(map(Fraction, entry.get("weights", ())))
        return self._rows.setdefault(key, Row(len(self._rows) + 1, weights, base, loop))

    def _amounts(self, entry: _Json, scale: Fraction, given: Counts) -> Amounts:
        cuttings = {self._cuttings[index]: Fraction(n) for index, n in entry.get("cuttings", [])}
        packing = Packing(cuttings, {name: Fraction(n) for name, n in entry["copies"].items()})
        return Amounts(
            tuple(scale * each for each in entry["gains"][: len(self.gains) + 1]),
            tuple(scale * each for each in entry["rates"]),
            packing.takes(self._pieces, given),
            packing,
        )

    def rebuilt(self, gains: Sequence[int], weights: Vector) -> Rebuilt | None:
        """The best that the rows give at these gains, if those lie in some regime."""
        for regime in self.all:
            if point := regime.point_of((*gains, 1)):
                return _rebuilt(regime, point, weights)
        return None

    def gains_with_loops(self) -> Iterator[tuple[int, ...]]:
        """Small gains at which a strip has two loops, first those that use the most schemes."""
        rows = [row for row in self._rows.values() if row.loop]
        for row in sorted(rows, key=lambda each: -len(each.base.packing.copies)):
            assert row.loop
            gains = [base + 2 * loop for base, loop in zip(row.base.gains, row.loop.gains)]
            if all(each.denominator == 1 for each in gains):
                yield tuple(map(int, gains[:-1]))


def _walls(entry: _Json) -> list[Form]:
    return [tuple(wall) for wall in entry["walls"]]


class Rebuilt(NamedTuple):
    regime: Regime
    gains: tuple[int, ...]
    loops: int
    stock: Counts
    shares: Sequence[tuple[Fraction, Row]]

    @property
    def parts(self) -> list[tuple[Fraction, Amounts]]:
        listed = ((share, row.with_loops(self.loops)) for share, row in self.shares)
        return [(share * times, part) for share, parts in listed for times, part in parts if times]

    @property
    def rates(self) -> Vector:
        columns = zip(*([share * rate for rate in part.rates] for share, part in self.parts))
        return tuple(sum(column, Fraction(0)) for column in columns)

    @property
    def packing(self) -> Packing:
        cuttings: Counts = summed((share, part.packing.cuttings) for share, part in self.parts)
        copies: Counts = summed((share, part.packing.copies) for share, part in self.parts)
        return Packing(cuttings, copies)


def _rebuilt(regime: Regime, point: tuple[int, ...], weights: Vector) -> Rebuilt:
    gains = point[: regime.cell.unit + 1]
    loops = regime.family.loops(gains) if regime.family else 0
    stock: Counts = {kind: dot(form, point) for kind, form in regime.stock.items()}
    rows = [row for row in regime.rows if row.weights in ((), weights)]
    takes: list[Counts] = []
    worths = []
    for row in rows:
        parts = row.with_loops(loops)
        takes.append(summed((times, part.takes) for times, part in parts))
        prices = (1,) if row.weights else weights
        worths.append(Fraction(sum(times * dot(prices, part.rates) for times, part in parts)))
    limits = [
        Face(tuple(Fraction(each.get(kind, 0)) for each in takes), Fraction(stock.get(kind, 0)))
        for kind in dict.fromkeys(kind for each in takes for kind in each)
    ]
    shares = maximise(tuple(worths), limits).point if rows else ()
    used = [(share, row) for share, row in zip(shares, rows) if share]
    present = {kind: count for kind, count in stock.items() if count}
    return Rebuilt(regime, gains[:-1], loops, present, used)
