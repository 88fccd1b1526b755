"""The papers for all gains: a capacity theorem, a derived bound, and a claim's proof."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from infobounds.network.model import Network
from infobounds.present.paper.blocks import Block, Heading, Items, Title, paragraph, table
from infobounds.present.paper.converse.chains import degree_lemma
from infobounds.present.paper.converse.faces import closed_form, converse_for_all_gains
from infobounds.present.paper.converse.genie import GenieProofs
from infobounds.present.paper.model import model_section
from infobounds.present.paper.text import (
    Text,
    Value,
    assignments,
    conditions,
    formula,
    joined,
    listed,
    math,
    names_of,
    point,
    say,
    symbols,
    total,
    worded,
)
from infobounds.present.proofs import closing_lines, coverage_text, lead_in, verdict_text
from infobounds.present.subjects import network_name, unit_text
from infobounds.present.terminal.capacity_text import NO_PROOF
from infobounds.tasks.subjects import fixed_values

if TYPE_CHECKING:
    from infobounds.tasks.capacity.all_gains.result import CapacityTheorem, OpenRay
    from infobounds.tasks.derive import Derivation
    from infobounds.tasks.prove import Proof

_MOST_OPEN = 12


def theorem_paper(theorem: CapacityTheorem) -> Iterator[Block]:
    subject = "An outer bound"
    if theorem:
        subject = "The capacity of weighted sums" if theorem.directions else "The capacity region"
    yield Title(say("@", network_name(theorem.network)), f"{subject} for all gains")
    yield from model_section(theorem.network)
    yield from theorem_sections(theorem)


def theorem_sections(theorem: CapacityTheorem) -> Iterator[Block]:
    from infobounds.present.paper.achievability.all_gains import Achievability

    yield Heading("Result")
    yield from _statement(theorem)
    if not theorem:
        yield from _gap(theorem)
    yield from converse_for_all_gains(theorem.derivation, theorem.party_bounds)
    if theorem.coding_theorem:
        yield Heading("Achievability")
        yield paragraph(
            """For every cut that a message must cross, the inequalities imply that cut's bound;
            this was checked exactly for all gains. So the region is the cut-set bound, whose ranks
            are all reached at once by independent uniform inputs. For messages such as these, that
            bound is achieved: the proof rests on @, which is cited here and not proved again.""",
            theorem.coding_theorem,
        )
    else:
        yield from Achievability(theorem).blocks()


def _scope(network: Network, assume: Sequence[str]) -> Text:
    free = [name for name in network.parameters if name not in network.fixed]
    scope = say("For all natural @", symbols(free)) if free else say("At these gains")
    given = [math("@ = @", name, value) for name, value in fixed_values(network).items()]
    parts = [*(say("@", each) for each in given), *([conditions(assume)] if assume else [])]
    return say("@ with @", scope, joined(parts, " and ")) if parts else scope


def _statement(theorem: CapacityTheorem) -> Iterator[Block]:
    network = theorem.network
    claim = say("the capacity region, @, is the set of non-negative rates with", unit_text(network))
    if not theorem:
        claim = say("all achievable rates, @, satisfy", unit_text(network))
    elif theorem.directions:
        sums = listed(total(zip(weights, network.rates)) for weights in theorem.directions)
        claim = say(
            "the largest achievable value of @@, @, is the least of its bounds:",
            "each of " if len(theorem.directions) > 1 else "",
            sums,
            unit_text(network),
        )
    lead = "Theorem." if theorem else "Proposition."
    yield paragraph("@, @", _scope(network, theorem.assume), claim, lead=lead)
    yield closed_form(theorem.region)
    if theorem:
        yield paragraph(
            "A program found both halves, and a separate checker confirmed them exactly."
        )


def _gap(theorem: CapacityTheorem) -> Iterator[Block]:
    network = theorem.network
    what = "least bound on each sum is achieved" if theorem.directions else "bound is the capacity"
    if theorem.holds_where:
        yield paragraph("The @ wherever one of these holds.", what, lead="Theorem.")
        yield Items([conditions(case) for case in theorem.holds_where])
    else:
        yield paragraph("In no regime was it shown that the @.", what)
    causes = [say("Some gains were not searched, since @.", each) for each in theorem.obstacles]
    if theorem.timed_out:
        causes.append(say("The search ran out of time."))
    yield paragraph(
        "Elsewhere nothing more is proved. @", joined(causes, " "), lead="What is open."
    )
    if trials := theorem.evidence:
        missed = [point(list(each.values())) for each in trials.open[:_MOST_OPEN]]
        left = say("")
        if missed:
            names = point(list(trials.open[0]))
            left = say("Among those left open are $@ =$ @.", names, listed(missed))
        yield paragraph(
            """Schemes reach the bound at @ of the @ tuples that were tried. The plan had @: those
            with no gain above @, and then others drawn up to @. That proves nothing about any
            other tuple. @""",
            trials.settled,
            trials.checked,
            trials.planned,
            trials.every_up_to,
            trials.drawn_up_to,
            left,
            lead="Evidence.",
        )
    heads = ["Gains", "Sum" if theorem.directions else point(network.rates)]
    if theorem.open:
        yield paragraph(
            "No scheme was found for @ extreme rays, such as these. @", len(theorem.open), NO_PROOF
        )
        yield table(heads, map(_ray_cells, theorem.open[:_MOST_OPEN]))
    if theorem.open_pairs:
        yield paragraph(
            """Each row below is a ray and a step, of which ever larger multiples are added to it.
            Each such tuple may have a scheme, but no one packing was found for them all. @""",
            NO_PROOF,
        )
        pairs = theorem.open_pairs[:_MOST_OPEN]
        rows = ([*_ray_cells(base), *_ray_cells(step)] for base, step in pairs)
        yield table([*heads, "Step in the gains", "In the rates"], rows)


def _ray_cells(ray: OpenRay) -> list[Value]:
    return [assignments(ray.gains.items()) if ray.gains else "as fixed", point(ray.rates)]


def derivation_paper(derivation: Derivation) -> Iterator[Block]:
    network = derivation.network
    yield Title(say("@", network_name(network)), "An outer bound for all gains")
    yield from model_section(network)
    yield Heading("Result")
    yield paragraph(
        "@, all achievable rates, @, satisfy",
        _scope(network, derivation.assume),
        unit_text(network),
        lead="Proposition.",
    )
    yield closed_form(derivation.region)
    if derivation.coverage:
        yield paragraph("@", worded(coverage_text(derivation.coverage), names_of(network)))
    yield from converse_for_all_gains(derivation)


def proof_paper(proof: Proof) -> Iterator[Block]:
    network = proof.network
    yield Title(say("@", network_name(network)), "A claim, for all gains")
    yield from model_section(network)
    yield Heading("Verdict")
    for line in (verdict_text(proof), *closing_lines(proof)):
        yield paragraph("@", worded(line.strip(), names_of(network)))
    if not proof.faces:
        if network.claim:
            yield paragraph("The claim is:")
            yield Items([say("@", each) for each in network.claim.region], is_numbered=True)
        return
    genie = GenieProofs(network, [bound.proof for face in proof.faces for bound in face.bounds])
    yield Heading("Proofs")
    yield from (*genie.rules(), *degree_lemma(network))
    for face in proof.faces:
        yield paragraph("$@$. @", formula(face.inequality), lead_in(face), lead="Claim.")
        for bound in face.bounds:
            yield paragraph("$@$.", formula(str(bound)), lead="Bound.")
            yield from genie.face("Proof.", bound.proof)
