"""The outer region of a noisy network: its bounds, and how each face mixes them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from decimal import ROUND_FLOOR
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from infobounds.converse.terms import AUXILIARY
from infobounds.maths.information.chain_bound import ChainBound
from infobounds.maths.polyhedra.region import Face, Region
from infobounds.network.model import Network
from infobounds.present.paper.blocks import Block, Heading, Items, paragraph, table
from infobounds.present.paper.converse.chains import chain_lemma, stated
from infobounds.present.paper.converse.faces import faces_display, upper
from infobounds.present.paper.converse.tangents import worked_tangent
from infobounds.present.paper.text import (
    Text,
    Value,
    decimal,
    joined,
    listed,
    names_of,
    say,
    total,
    worded,
)
from infobounds.present.terminal.curves import boundary_table, is_curved
from infobounds.present.terminal.text import digits_for, number_text, some_of

if TYPE_CHECKING:
    from infobounds.tasks.bound import OuterBound

_Json = Mapping[str, Any]

_MOST_ROWS = 80
_MOST_FACES_DISPLAYED = 16
_LEAST_MULTIPLIER = 5e-5


def region_blocks(region: Region, inner: Region | None, digits: int) -> Iterator[Block]:
    if is_curved(region):
        heads, *rows = boundary_table(region, inner)
        yield paragraph("The boundary is curved. The table's upper ends are rounded up.")
        if inner is not None:
            yield paragraph(
                """What is achieved is rounded down. A tolerance allows for a change in every rate,
                so where the boundary is steep, the two ends in a row can differ by more."""
            )
        yield table([worded(head, region.rates) for head in heads], rows)
    elif len(region.faces) <= _MOST_FACES_DISPLAYED:
        yield faces_display(region.faces, region.rates, digits, is_numbered=False)
    else:
        yield paragraph("The outer region has @ faces, which are listed below.", len(region.faces))


def converse(
    network: Network,
    region: Region,
    independent: Sequence[Sequence[str]],
    digits: int,
    entries: Sequence[_Json],
) -> Iterator[Block]:
    """`entries` are the parts of a certificate that prove the faces."""
    bounds = list(dict.fromkeys(each for face in region.faces for each in face.bounds))
    yield Heading("Converse")
    if not network.foreseen:
        yield from chain_lemma(network)
    if independent:
        yield paragraph(
            """These groups hear nothing and share no message, so in each use their inputs are
            independent: @. Every information below is taken at such a distribution, and may be
            averaged over several.""",
            joined((listed(group) for group in independent), "; "),
            lead="Independent senders.",
        )
    if any(each.label.startswith(AUXILIARY) for each in bounds):
        yield paragraph(
            r"""For a chain $T_1 \subset T_2$, let $U$ in each use be the messages that $T_1$ has or
            decodes, all that it has heard so far, and the number of the use. Fano's inequality at
            $T_1$, and at $T_2$ given the same, gives that chain's two bounds marked auxiliary, at
            one distribution of its $U$ and the inputs. Where they are marked degraded, what $T_1$
            hears is a noisier copy of what the other nodes of $T_2$ hear. The chances of error
            depend on each receiver's own channel alone, so the copy may be taken as real.""",
            lead="An auxiliary variable.",
        )
    if any(each.subtracted for each in bounds):
        yield paragraph(
            """Where the sender knows the state of all uses from the start, the bound is that of
            Gelfand and Pinsker (1980), in which the map may depend on the state."""
        )
    yield paragraph("The faces use these bounds.")
    yield Items([say("@.", stated(each)) for each in bounds], is_numbered=True)
    yield paragraph(
        """Each face adds multiples of the bounds, whose left sides together have at least its
        weights. Its right side is at least the largest value of that sum, over all distributions
        that the model allows. It comes from tangents that lie above the sum, and not from where
        a solver stopped; it is rounded up. Unless it has independent senders or an auxiliary
        variable, the sum is concave in the distribution, so maximising it confirms the face.
        Multiples that are shown are rounded to four places."""
    )
    faces = sorted(
        region.faces, key=lambda face: [-w / (sum(face.weights) or 1) for w in face.weights]
    )
    shown = some_of(faces, _MOST_ROWS)
    statements = list(_statements(entries))
    rows = (
        [
            say(r"$@ \le @$", total(zip(face.weights, region.rates)), upper(face.value, digits)),
            _mix(face, bounds, statements),
        ]
        for face in shown
    )
    yield table(["Face", "From"], rows)
    if len(faces) > _MOST_ROWS:
        yield paragraph("Those are @ of the @ faces; --json lists all.", _MOST_ROWS, len(faces))
    yield from worked_tangent(network, shown, entries)


def _statements(entries: Sequence[_Json]) -> Iterator[_Json]:
    for entry in entries:
        yield from (each for each in entry.get("statements", ()) if "chains" in each)


def _mix(face: Face, bounds: Sequence[ChainBound], statements: Sequence[_Json]) -> Text:
    numbers = {
        tuple(map(frozenset, each.chain)): number
        for number, each in enumerate(bounds, 1)
        if not each.label.startswith(AUXILIARY)
    }
    for statement in statements:
        weights = tuple(map(Fraction, statement["weights"]))
        if (weights, statement["bound"]) != (face.weights, face.value):
            continue
        parts = [
            (float(Fraction(each["multiplier"])), numbers.get(tuple(map(frozenset, each["chain"]))))
            for each in statement["chains"]
        ]
        shown = [(share, number) for share, number in parts if share >= _LEAST_MULTIPLIER]
        if shown and all(number for _, number in shown):
            terms = (say(rf"${share:.4f} \times$ bound {number}") for share, number in shown)
            return joined(terms, " $+$ ")
    used = sorted(bounds.index(each) + 1 for each in face.bounds)
    return say("@ @", "bounds" if len(used) > 1 else "bound", listed(used)) if used else say("none")


def extents(bound: OuterBound) -> Iterator[Block]:
    from infobounds.network.discrete_channel import symbols_of
    from infobounds.present.terminal.distributions import inputs_lines

    network, digits = bound.network, digits_for(bound.tolerance)
    rows: list[list[Value]] = []
    for support in bound.supports:
        lower = decimal(number_text(support.lower, ROUND_FLOOR, digits))
        lines = inputs_lines(support, network.inputs, symbols_of(network.channel))
        where = worded("; ".join(lines) or "at uniform inputs", names_of(network))
        weighted = total(zip(support.weights, bound.rates))
        rows.append([weighted, lower, upper(support.upper, digits), where])
    if rows:
        yield paragraph(
            """The largest values that these bounds allow lie between the two ends below. The lower
            end is their value at the distribution found; it need not be achievable."""
        )
        yield table(["Sum", "From", "To", "Distribution"], rows)
