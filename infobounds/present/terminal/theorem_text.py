"""A capacity theorem for all gains, as plain text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from infobounds.converse.ladder import PARTIES, Rung
from infobounds.maths.expressions.claims import read_claim
from infobounds.maths.expressions.exact import evaluate
from infobounds.maths.polyhedra.region import Face, Region
from infobounds.maths.rationals import Vector, describe_values, weighted_sum
from infobounds.present.scheme_tables import SchemeTable
from infobounds.present.subjects import all_gains_line, unit_text
from infobounds.present.terminal.capacity_text import (
    MOST_PROOF_LINES,
    converse_text,
    left_out_lines,
    no_proof_lines,
    points_text,
)
from infobounds.present.terminal.scheme_text import legend_text, table_lines
from infobounds.present.terminal.text import counted, sums_text
from infobounds.support.errors import Place

if TYPE_CHECKING:
    from infobounds.tasks.capacity.all_gains.result import CapacityTheorem, OpenPair, OpenRay

_MOST_LISTED = 5  # conditions, tuples or rays, in a summary


def free_names(theorem: CapacityTheorem) -> list[str]:
    return [name for name in theorem.network.parameters if name not in theorem.network.fixed]


def shown_at(theorem: CapacityTheorem, name: str) -> str:
    """The gains at which a scheme's levels are numbered. Those of 0 are left out."""
    values = theorem.schemes[name].network.parameters
    return describe_values({each: values[each] for each in free_names(theorem) if values[each]})


def theorem_lines(theorem: CapacityTheorem, in_full: bool = False) -> Iterator[str]:
    """A summary leaves out the schemes, and the faces' proofs unless they are short."""
    yield from (_statement(theorem), *(f"  {inequality}" for inequality in theorem.region))
    yield all_gains_line(theorem.network, theorem.assume)
    yield from (*gap_lines(theorem, in_full), "")
    rungs = [theorem.converse, Rung(PARTIES)] if theorem.party_bounds else [theorem.converse]
    left_out, proved = [], list(_proof_lines(theorem))
    if in_full or (theorem and len(proved) <= MOST_PROOF_LINES):
        yield from (f"Converse, from {converse_text(rungs)}", *proved, "")
    else:
        yield f"The converse is from {converse_text(rungs)}."
        left_out.append("each face's proof")
    yield from (achievability_text(theorem), _checked_text(theorem))
    if in_full:
        yield from _schemes_lines(theorem)
    elif theorem.schemes:
        left_out.append("each scheme level by level")
    yield from left_out_lines(left_out)


def _statement(theorem: CapacityTheorem) -> str:
    free, unit = ", ".join(free_names(theorem)), unit_text(theorem.network)
    scope = f"For all natural {free}" if free else "At these gains"
    scope += "".join(f", if {condition}" for condition in theorem.assume)
    if not theorem:
        return f"A GAP remains. {scope}, this is an outer bound {unit}:"
    if not theorem.directions:
        return f"Theorem. {scope}, the capacity region {unit} is"
    if len(theorem.directions) > 1:
        return f"Theorem. {scope}, the capacity of each sum {unit} is the least of its bounds:"
    largest = sums_text(theorem.directions, theorem.network.rates)
    return f"Theorem. {scope}, {largest} {unit} is the least of these bounds:"


def _proof_lines(theorem: CapacityTheorem) -> Iterator[str]:
    derivation = theorem.derivation
    proofs = [each.proof for each in (*derivation.genie_bounds, *theorem.party_bounds)]
    for inequality, reason in zip(theorem.region, (*derivation.bounds, *derivation.mixes, *proofs)):
        yield from (f"  {inequality}", *(f"      {line}" for line in str(reason).splitlines()))


def achievability_text(theorem: CapacityTheorem) -> str:
    if theorem.coding_theorem:
        return f"Achievability: this is the cut-set bound, achieved by {theorem.coding_theorem}."
    if not theorem.regimes:
        return "Achievability: no regime of gains was searched."
    schemes = counted(len(theorem.schemes), "small scheme")
    rays, regimes = counted(theorem.rays, "extreme ray"), counted(theorem.regimes, "regime")
    if theorem:
        return f"Achievability: packings of {schemes} reach the bound's {rays}, over {regimes}."
    outcome = f"packings were found for all {rays}"
    if missed := len(theorem.open) + len(theorem.open_pairs):
        outcome = f"no packing was found for {missed:,} of the {rays} tried"
    proved = f" The part that is proved takes {schemes}." if theorem.schemes else ""
    return f"Achievability: over the {regimes} searched, {outcome}.{proved}"


def _checked_text(theorem: CapacityTheorem) -> str:
    if theorem.coding_theorem:
        return "The converse was checked with no solver, and so were that theorem's conditions."
    if theorem:
        return "Both halves were checked, with no solver."
    if theorem.holds_where:
        return "The bound was checked with no solver, and so were the schemes under the conditions."
    return "The bound was checked, with no solver."


def _schemes_lines(theorem: CapacityTheorem) -> Iterator[str]:
    if theorem.schemes:
        yield from ("", legend_text(theorem.network))
    for name, scheme in theorem.schemes.items():
        title, *rows = table_lines(SchemeTable(name, scheme.responses[0]))
        if where := shown_at(theorem, name):
            values = scheme.network.parameters
            has_zeros = not all(values[each] for each in free_names(theorem))
            title += f"; shown at {where}, and the rest 0" if has_zeros else f"; shown at {where}"
        yield from ("", title, *rows)


def gap_lines(theorem: CapacityTheorem, in_full: bool = False) -> Iterator[str]:
    if theorem:
        return

    def listed(items: Sequence[str]) -> Iterator[str]:
        shown = items if in_full else items[:_MOST_LISTED]
        yield from (f"  {item}" for item in shown)
        if len(shown) < len(items):
            yield f"  and {len(items) - len(shown):,} more; --schemes or --json lists them all"

    sums = sums_text(theorem.directions, theorem.network.rates)
    tight = f"tight for {sums}" if sums else "the capacity region"
    yield ""
    if theorem.holds_where:
        yield f"It is {tight} wherever one of these holds:"
        yield from listed([" and ".join(conditions) for conditions in theorem.holds_where])
    else:
        yield f"In no regime was it shown to be {tight}."
    yield from (f"Some gains were not searched, since {cause}." for cause in theorem.obstacles)
    if (trials := theorem.evidence) and trials.checked:
        tried = f"those up to {trials.every_up_to}, and others drawn up to {trials.drawn_up_to}"
        if trials.checked < trials.planned:
            tried = f"the first of {trials.planned:,}, which are {tried}"
        reached = f"{trials.settled:,} of the {counted(trials.checked, 'tuple')}"
        yield f"Schemes reach the bound at {reached} tried: {tried}."
        yield from listed([f"open: {describe_values(each)}" for each in trials.open])
    if theorem.open:
        yield "No scheme was found for:"
        yield from listed([_ray_text(each, theorem) for each in theorem.open])
    if theorem.open_pairs:
        yield "No one packing was found for all these tuples, though each may have a scheme:"
        yield from listed([_pair_text(each, theorem) for each in theorem.open_pairs])
    yield from no_proof_lines(theorem.timed_out)


def _pair_text(pair: OpenPair, theorem: CapacityTheorem) -> str:
    base, step = (_ray_text(ray, theorem) for ray in pair)
    return f"{base}, plus multiples of {step}"


def _ray_text(ray: OpenRay, theorem: CapacityTheorem) -> str:
    """A ray of a weighted sum has just a value. It is that of a sum whose bound is as large."""
    network, directions = theorem.network, theorem.directions
    gains, rates = ray
    what = points_text([rates], network.rates)
    if directions:
        sums = directions if len(directions) == 1 else _sums_as_large_as(ray, theorem)
        what = " or ".join(f"{weighted_sum(each, network.rates)} = {rates[0]}" for each in sums)
    return f"{what} at {describe_values(gains)}"


def _sums_as_large_as(ray: OpenRay, theorem: CapacityTheorem) -> Sequence[Vector]:
    network = theorem.network
    values = {**network.parameters, **ray.gains}
    rows = read_claim({"region": theorem.region}, network.rates, network.parameters, Place()).rows
    faces = (
        Face(tuple(evaluate(each, {}) for each in row.weights), evaluate(row.value, values))
        for row in rows
    )
    region = Region(network.rates, tuple(faces))
    sums = [each for each in theorem.directions if region.support(each) == ray.rates[0]]
    return sums or theorem.directions
