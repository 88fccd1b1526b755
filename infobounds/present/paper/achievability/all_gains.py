"""Achievability for all gains: the method, the schemes, worked examples and the tables."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import groupby, islice
from typing import TYPE_CHECKING

from infobounds.kernel.cones import Form, dot, negated
from infobounds.maths.expressions.exact import evaluate
from infobounds.present.paper.achievability.catalogue import Catalogue
from infobounds.present.paper.achievability.regimes import (
    Amounts,
    Family,
    Rebuilt,
    Regime,
    Regimes,
    Row,
    needed_walls,
)
from infobounds.present.paper.achievability.schemes import (
    pieces_explained,
    scheme_blocks,
    strips_explained,
)
from infobounds.present.paper.blocks import Block, Heading, Items, paragraph, table
from infobounds.present.paper.text import (
    Math,
    MathValue,
    Text,
    Value,
    assignments,
    formula,
    joined,
    letter,
    listed,
    math,
    names_of,
    point,
    say,
    terms_of,
    total,
)
from infobounds.support.errors import InputError

if TYPE_CHECKING:
    from infobounds.tasks.capacity.all_gains.result import CapacityTheorem

_MOST_REGIMES_IN_THE_TEXT = 12
_MOST_REGIMES_PRINTED = 500
_GAINS_TRIED = 20
_TIE_BREAK = Fraction(1, 101)  # tilts the sum of the rates, so that one corner is the best
_LOOPS, _INSERTED = math(r"\ell"), math(r"\mu")


class Achievability:
    def __init__(self, theorem: CapacityTheorem) -> None:
        self._theorem, self._network = theorem, theorem.network
        self._regimes = Regimes(theorem.certificate())
        self._catalogue = Catalogue(theorem.network)
        self._gains = self._regimes.gains
        rows = [row for regime in self._regimes.all for row in regime.rows]
        self._row_count = len({row.number for row in rows})
        self._has_unit = any(row.base.gains[-1] for row in rows)

    def blocks(self) -> Iterator[Block]:
        regimes = self._regimes.all
        if not regimes:
            return
        yield Heading("Achievability")
        yield from pieces_explained(self._catalogue)
        yield from self._method()
        yield Heading("The schemes", is_minor=True)
        responses = {name: each.responses[0] for name, each in self._theorem.schemes.items()}
        yield from scheme_blocks(self._network, responses, self._catalogue)
        yield Heading("Rebuilding a corner", is_minor=True)
        yield from self._recipe()
        examples = list(self._examples())
        for example in examples:
            yield from self._worked(example)
        if len(regimes) > _MOST_REGIMES_IN_THE_TEXT:
            yield Heading("Appendix: the tables")
        else:
            yield Heading("The tables", is_minor=True)
        if len(regimes) > _MOST_REGIMES_PRINTED:
            yield paragraph(
                """The @ regimes are too many to print, so only those of the examples are here. The
                option --certificate writes them all.""",
                len(regimes),
            )
            regimes = list(dict.fromkeys(example.regime for example in examples))
        yield from self._tables(regimes)

    def _method(self) -> Iterator[Block]:
        yield paragraph(
            """In a regime, the number of components of each kind and the right side of each
            inequality are linear in the gains. So the gains of a regime and the rates that the
            bound allows form a polyhedral cone, and each of its points is a sum of multiples of its
            extreme rays. The packings of those rays, in the same multiples, fit side by side and
            reach that point. The tables have @ regimes, which cover @, and a packing for each
            ray whose rates are not all 0: @ rows in all. A row's schemes may carry more than its
            rates.""",
            len(self._regimes.all),
            "all the gains of the theorem" if self._theorem else "some of the gains",
            self._row_count,
            lead="Regimes.",
        )
        if self._has_unit:
            yield paragraph(
                """A ray has a further coordinate, the unit, by which every constant is multiplied.
                It is 1 at real gains."""
            )
        if self._regimes.families:
            yield strips_explained()
            yield paragraph(
                r"""A family is a set of gains with the same kind of middle. Its table gives the
                levels $\tau$ in a turn, the turns $\rho$ in a loop, and the levels $\sigma$ to
                spare. There are $\ell = \lfloor \sigma / (\rho \tau) \rfloor$ loops, which take
                $\mu = \ell \rho \tau$ levels. For each $\ell$, the points of a regime with that
                many loops form a cone again. Its rays, and their packings, grow by a fixed amount
                with each loop.""",
                lead="Families.",
            )

    def _recipe(self) -> Iterator[Block]:
        find = """In the table of regimes, find one whose conditions your gains meet. It lists each
            kind of component, and after a colon how many there are."""
        if self._regimes.families:
            find += r""" If the gains are in a family, work out $\tau$, $\ell$ and $\mu$ first, and
                look among that family's regimes."""
        steps = [
            find,
            """The regime names some rows of the table of packings. Choose multiples of those that
            together take no more components of any kind than there are, and whose rates add up to
            at least the corner. There always are such multiples.""",
            """Apply the cuttings of those rows, in the same multiples, and run their schemes on the
            pieces. All other levels stay silent.""",
        ]
        yield Items(list(map(say, steps)), is_numbered=True)

    def _examples(self) -> Iterator[Rebuilt]:
        """One at the network's own gains, and one with loops."""
        own = [self._network.parameters[name] for name in self._gains]
        candidates = [tuple(map(int, own))] if all(x.denominator == 1 for x in own) else []
        for regime in self._regimes.all[:_GAINS_TRIED]:
            inside = [sum(column) for column in zip(*regime.cell.cone.rays)]
            candidates.append(tuple(inside[: len(self._gains)]))
        first = next(self._rebuilt_at(candidates), None)
        if first:
            yield first
        if not (first and first.loops):
            long = self._rebuilt_at(islice(self._regimes.gains_with_loops(), _GAINS_TRIED))
            looped = [each for each in long if each.loops]
            yield from sorted(looped, key=lambda each: -sum(map(bool, each.rates)))[:1]

    def _rebuilt_at(self, candidates: Iterable[Sequence[int]]) -> Iterator[Rebuilt]:
        network, theorem = self._network, self._theorem
        tilted = tuple(1 + _TIE_BREAK ** (index + 1) for index in range(len(network.rates)))
        weights = theorem.directions[0] if theorem.directions else tilted
        for gains in candidates:
            values = {**network.parameters, **dict(zip(self._gains, map(Fraction, gains)))}
            with suppress(InputError):  # the channel is not defined there
                network.linear_channel("a theorem").levels(values)
                if all(evaluate(formula(each), values) for each in theorem.assume):
                    found = self._regimes.rebuilt(gains, weights)
                    if found and found.shares:
                        yield found

    def _worked(self, example: Rebuilt) -> Iterator[Block]:
        catalogue, regime = self._catalogue, example.regime
        middle = say("")
        if family := regime.family:
            turn = dot(family.turn, (*example.gains, 1))
            middle = say(
                r"That is in family @, with $\tau = @$, $\ell = @$ and $\mu = @$.",
                family.number,
                turn,
                example.loops,
                example.loops * family.period * turn,
            )
        cuttings, schemes = catalogue.packing(example.packing)
        yield paragraph(
            """@ in regime @. @ The components are @. Take @. The cuttings are then @, and the
            schemes are @. They reach @.""",
            say("The gains @ are", assignments(zip(self._gains, example.gains)))
            if self._gains
            else "The network is",
            regime.number,
            middle,
            catalogue.kinds(example.stock),
            listed(say(r"$@ \times$ row @", share, row.number) for share, row in example.shares),
            cuttings,
            schemes,
            math("@ = @", self._rate_names(example.shares[0][1]), point(example.rates)),
            lead="Example with loops." if example.loops else "Example.",
        )

    def _rate_names(self, row: Row) -> Math:
        rates = self._network.rates
        return total(zip(row.weights, rates)) if row.weights else point(rates)

    def _tables(self, regimes: Sequence[Regime]) -> Iterator[Block]:
        if short := [each for each in regimes if not each.family]:
            heads = ["Regime", "Conditions", "Components", "Rows"]
            yield table(heads, map(self._regime_cells, short), "Regimes")
        if long := [each for each in regimes if each.family]:
            families = {each.family.number: each.family for each in long if each.family}
            yield table(
                ["Family", "Conditions", "Middle", "First level of turn 0"],
                map(self._family_cells, families.values()),
                "Families",
            )
            heads = ["Regime", "Further conditions", "Components", "Rows"]
            yield table(heads, map(self._regime_cells, long), "Regimes in families")
        rows = {row.number: row for regime in regimes for row in regime.rows}
        gains: list[MathValue] = list(self._gains)
        if self._has_unit:
            gains.append(math(r"\text{unit}"))
        rates = say("Sum") if self._theorem.directions else say("@", point(self._network.rates))
        columns: list[Value] = ["Row", point(gains), rates, "Takes", "Cuttings", "Schemes"]
        if rows:
            yield table(columns, (self._row_cells(rows[n]) for n in sorted(rows)), "Packings")
        yield from self._catalogue.tables()

    def _linear(self, form: Form) -> Math:
        """A form in the gains, the unit and perhaps the inserted levels. Plus signs come first."""
        coordinates: list[MathValue] = [*self._gains, Math(), _INSERTED]
        terms = zip(form, coordinates)
        return total(sorted(terms, key=lambda term: term[0] < 0))

    def _conditions(self, walls: Sequence[Form]) -> list[Math]:
        conditions = []
        for index, wall in enumerate(walls):
            if negated(wall) in walls[:index]:
                continue
            left, right = (tuple(max(x, 0) for x in side) for side in (wall, negated(wall)))
            sign = "=" if negated(wall) in walls else r"\le"
            conditions.append(math(f"@ {sign} @", self._linear(left), self._linear(right)))
        return conditions

    def _regime_cells(self, regime: Regime) -> list[Value]:
        walls = needed_walls(regime.walls, regime.cell, regime.inherited)
        conditions: list[Value] = list(self._conditions(walls))
        if regime.family:
            conditions.insert(0, say("family @", regime.family.number))
        counts = (
            math(r"@\colon @", self._catalogue.kind(kind), self._linear(form))
            for kind, form in self._catalogue.in_order(regime.stock)
        )
        return [
            regime.number,
            _cell(conditions),
            _cell(list(counts)),
            _cell(_stretches(row.number for row in regime.rows), ", "),
        ]

    def _family_cells(self, family: Family) -> list[Value]:
        middle = say(
            r"$\tau = @$; $\sigma = @$; $\rho = @$",
            self._linear(family.turn),
            self._linear(family.spare),
            family.period,
        )
        cuts = []
        for signal, level in sorted(family.entry["cuts"].items()):
            terms = sorted(terms_of(formula(level)), key=lambda term: term[0] < 0)
            if signal in self._network.outputs:  # the proof counts those from the floor
                terms.insert(0, (1, letter("q", names_of(self._network))))
            cuts.append(math(r"@\colon @", signal, total(terms)))
        return [family.number, _cell(self._conditions(family.walls)), middle, _cell(cuts)]

    def _row_cells(self, row: Row) -> list[Value]:
        def numbers(base: Sequence[Fraction], loop: Sequence[Fraction] | None) -> list[Math]:
            steps = loop or [Fraction(0)] * len(base)
            return [total([(first, Math()), (step, _LOOPS)]) for first, step in zip(base, steps)]

        base, loop = row.base, row.loop
        gains = numbers(base.gains, loop and loop.gains)
        rates = point(numbers(base.rates, loop and loop.rates))
        if row.weights:
            rates = math("@ = @", self._rate_names(row), rates)
        cells = self._packing_cells(base)
        if loop:
            cells = list(map(_with_loops, cells, self._packing_cells(loop)))
        return [row.number, point(gains if self._has_unit else gains[:-1]), rates, *cells]

    def _packing_cells(self, amounts: Amounts) -> list[Text]:
        return [self._catalogue.kinds(amounts.takes), *self._catalogue.packing(amounts.packing)]


def _with_loops(base: Text, loop: Text) -> Text:
    nothing = say("none")
    if loop == nothing:
        return base
    each = say(r"$\ell(@)$", *loop.parts)
    return each if base == nothing else say("@ $+$ @", base, each)


def _cell(values: Sequence[Value], separator: str = "; ") -> Text:
    return joined(values, separator) if values else say("none")


def _stretches(numbers: Iterable[int]) -> list[str]:
    """Such as "2", "3", "7 to 12"."""
    texts = []
    for _, pairs in groupby(enumerate(sorted(numbers)), key=lambda pair: pair[1] - pair[0]):
        stretch = [str(number) for _, number in pairs]
        texts += [f"{stretch[0]} to {stretch[-1]}"] if len(stretch) > 2 else stretch
    return texts
