"""Results as plain text for a terminal."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, TypeVar

from infobounds.maths.expressions.tree import Expression
from infobounds.maths.rationals import Values, describe_values, weighted_sum
from infobounds.present.subjects import (
    all_gains_line,
    formula_lines,
    network_name,
    observed_inputs,
    schedule_text,
    subject_line,
    topology_lines,
    unit_text,
    value_lines,
)

if TYPE_CHECKING:
    from infobounds.checking.certificates.checking import CertificateCheck
    from infobounds.checking.code_check import CodeCheck
    from infobounds.converse.solution import Support
    from infobounds.maths.polyhedra.region import Face, Region
    from infobounds.network.model import Network
    from infobounds.tasks.bound import OuterBound
    from infobounds.tasks.derive import Derivation
    from infobounds.tasks.redundant import Redundancy
    from infobounds.tasks.verify import Verification

_Item = TypeVar("_Item")


def number_text(value: Fraction | float, rounding: str = ROUND_HALF_EVEN, digits: int = 7) -> str:
    if not isinstance(value, float):
        return str(value)
    rounded = Context(prec=digits, rounding=rounding).normalize(Decimal(value))
    return f"{rounded:f}" if abs(rounded.adjusted()) < 7 else f"{rounded:e}"


def some_of(items: Sequence[_Item], most: int) -> Sequence[_Item]:
    """Evenly spread, with both ends."""
    if len(items) <= most:
        return items
    return [items[step * (len(items) - 1) // (most - 1)] for step in range(most)]


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def upper_text(value: Fraction | float, digits: int = 7) -> str:
    return number_text(value, ROUND_CEILING, digits)


def point_text(point: Iterable[Fraction | float], digits: int = 7) -> str:
    return f"({', '.join(number_text(each, digits=digits) for each in point)})"


def achieved_text(point: Iterable[Fraction | float]) -> str:
    return f"({', '.join(number_text(each, ROUND_FLOOR) for each in point)})"


def bracket_text(lower: Fraction | float, upper: Fraction | float, digits: int) -> str:
    return f"in [{number_text(lower, ROUND_FLOOR, digits)}, {upper_text(upper, digits)}]"


def independence_lines(groups: Iterable[Sequence[str]]) -> list[str]:
    names = ", ".join(g[0] if len(g) == 1 else f"{{{', '.join(g)}}}" for g in groups)
    if not names:
        return []
    return [f"Independent senders, which hear nothing and share no message: {names}"]


def title(network: Network) -> str:
    name = network_name(network)
    details = describe_values(network.parameters) or observed_inputs(network)
    return f"{name} ({details})" if details else name


def family_text(family: str, depth: int | None) -> str:
    if family == "parties":
        return "the rule of parties"
    return f"cooperation bounds to depth {depth}" if family == "cooperation" else f"{family} bounds"


def kind_text(bound: OuterBound) -> str:
    """What the numbers are, in one sentence."""
    how = " by max-flow" if bound.engine == "maxflow" else ""
    what = f"{family_text(bound.family, bound.depth)}{how}, {unit_text(bound.network)}"
    return {
        "exact": f"Exact outer bound from {what}",
        "bracket": f"Certified outer bound from {what}",
        "evaluation": f"NOT an outer bound: an evaluation, at one input distribution, of {what}",
    }[bound.kind]


def digits_for(tolerance: float) -> int:
    return min(17, max(7, 2 - Decimal(repr(tolerance)).adjusted()))


def bound_lines(bound: OuterBound) -> Iterator[str]:
    from infobounds.network.discrete_channel import symbols_of
    from infobounds.present.terminal.distributions import inputs_lines

    digits = digits_for(bound.tolerance)
    yield from (title(bound.network), kind_text(bound), *independence_lines(bound.independent))
    yield from ("", "Region")
    if bound.kind == "bracket":
        yield from bracket_region_lines(bound.region, digits)
    else:
        yield from face_lines(bound.region.faces, bound.rates, digits)
    yield from ("", "Largest values")
    for support in bound.supports:
        yield f"  {weighted_sum(support.weights, bound.rates)} {extent_text(support, bound)}"
        if support.schedule:
            yield f"      {schedule_text(support.schedule)}"
        if bound.kind == "bracket":
            lines = inputs_lines(support, bound.network.inputs, symbols_of(bound.network.channel))
            yield from (f"      {line}" for line in lines)
            yield from (f"      active: {each}" for each in support.active)
    if not bound.converged:
        yield from ("", f"A bracket is wider than {bound.tolerance:g}. Its upper end still holds.")
    if bound.timed_out:
        yield "Time ran out. The region still holds, and a longer --timeout may tighten it."
    if hints := bound_hints(bound):
        yield from ("", *hints)


def bound_hints(bound: OuterBound) -> list[str]:
    if not bound.outer_bound:
        return []
    inputs = "independent" if bound.independent else "optimized"
    return stronger_hints(bound.network, bound.family, inputs)


def bracket_region_lines(region: Region, digits: int, inner: Region | None = None) -> Iterator[str]:
    from infobounds.present.terminal.curves import (
        MOST_FACES,
        boundary_table,
        is_curved,
        table_lines,
    )

    faces = region.faces
    if is_curved(region):
        yield from table_lines(boundary_table(region, inner))
        yield f"  The boundary is curved; --json lists its {len(faces)} faces"
        return
    shown = faces if len(region.rates) < 3 else faces[: max(MOST_FACES, 2 * len(region.rates))]
    yield from face_lines(shown, region.rates, digits)
    if len(shown) < len(faces):
        yield f"  and {len(faces) - len(shown)} more faces; --json lists them all"


def stronger_hints(network: Network, family: str, inputs: str) -> list[str]:
    """The options that may cut a discrete network's region further."""
    from infobounds.converse.senders import stronger_options

    options, hints = stronger_options(network), []
    if options.independent and inputs != "independent":
        hints.append("Some senders are independent, so --inputs independent may be tighter.")
    if options.auxiliary and family != "auxiliary":
        hints.append("There are several receivers, so --family auxiliary may be tighter.")
    return hints


def face_text(face: Face, rates: Sequence[str], digits: int = 7) -> str:
    return f"{weighted_sum(face.weights, rates)} <= {upper_text(face.value, digits)}"


def face_lines(faces: Iterable[Face], rates: Sequence[str], digits: int = 7) -> Iterator[str]:
    """Each face, with its chains or its proof under it."""
    for face in faces:
        yield f"  {face_text(face, rates, digits)}"
        if face.proof:
            yield from (f"      {line}" for line in str(face.proof).splitlines())
        yield from (f"      {each}" for each in face.bounds)


def extent_text(support: Support, bound: OuterBound) -> str:
    digits = digits_for(bound.tolerance)
    if bound.kind != "bracket":
        return f"= {number_text(support.upper)}"
    return bracket_text(support.lower, support.upper, digits)


def difference_text(
    verdict: str,
    parameters: Values,
    point: Iterable[Fraction | float] | None,
    rates: Iterable[str],
    digits: int = 7,
) -> str:
    where = f" at {describe_values(parameters)}" if parameters else ""
    if point is None:
        return f"{verdict}{where}: a bracket is too wide to tell"
    pair = f"({', '.join(rates)}) = {point_text(point, digits)}"
    if verdict == "unproven":
        return f"unproven{where}: the bounds allow {pair}, and the claim does not"
    return f"looser{where}: the claim allows {pair}, and the bounds do not"


def sums_text(directions: Iterable[Iterable[Fraction]], rates: Sequence[str]) -> str:
    return " and ".join(f"the largest {weighted_sum(weights, rates)}" for weights in directions)


def verification_lines(result: Verification) -> Iterator[str]:
    how = "exactly" if result.tolerance is None else f"within {result.tolerance:g}"
    counts = f"{result.equal:,} equal, {result.looser:,} looser, {result.unproven:,} unproven"
    counts += f", {result.undecided:,} undecided" if result.undecided else ""
    yield f"Checked {counted(result.checked, 'tuple')} {how}: {counts}"
    if result.network:
        yield subject_line(result.network, result.ranges, _assumptions(result.network))
    if result.skipped:
        yield f"Skipped {result.skipped:,} where the claim's assumptions fail."
    digits = 7 if result.tolerance is None else digits_for(float(result.tolerance))
    for each in result.examples:
        found = difference_text(each.verdict, each.parameters, each.point, result.rates, digits)
        yield f"  {found}"
    within = "" if result.tolerance is None else f", {how}"
    if (sums := sums_text(result.directions, result.rates)) and result.holds:
        claim = "equals the computed one" if result.tight else "is valid, and can be tightened,"
        yield f"For {sums} alone, the claim's bound {claim} at every tuple{within}."
    elif result.tight:
        yield f"The claim equals the computed region at every tuple{within}."
    elif result.holds:
        yield f"The claim is a valid outer bound at every tuple{within}, and can be tightened."
    elif result.unproven:
        yield "These bounds do not prove the claim. That does not make it false."
    else:
        yield "The claim is undecided, since a bracket would not close. Try a wider --tolerance."


def _assumptions(network: Network) -> list[str]:
    return [each.text for each in network.claim.assume] if network.claim else []


def certificate_lines(result: CertificateCheck) -> Iterator[str]:
    network = result.network
    yield f"{all_gains_line(network) if result.free else title(network)}, {unit_text(network)}"
    # Its own lines come with a mark, so that no name in the file can pass for a statement.
    described = formula_lines(network) if result.free else value_lines(network)
    yield from (f"  | {line}" for line in described)
    yield f"  fingerprint: {result.fingerprint}"
    yield from (f"  proved: {statement}" for statement in result.proved)
    yield from (f"  achieved: {achieved_text(point)}" for point in result.achieved)
    yield from (f"  NOT proved: {fault}" for fault in result.faults)
    yield from (f"  {conclusion}" for conclusion in result.conclusions)
    yield "The certificate is valid." if result.valid else "The certificate is NOT valid."


def code_lines(result: CodeCheck) -> Iterator[str]:
    network, what = result.network, "scheme" if result.stationary else "code"
    if not result.valid:
        yield from (f"The {what} is NOT valid:", *(f"  {fault}" for fault in result.faults))
    elif network:
        rates = ", ".join(f"{name} = {rate}" for name, rate in zip(network.rates, result.rates))
        valid = "valid for every length, and tends to" if result.stationary else "valid:"
        yield f"The {what} is {valid} {rates} {network.unit} per channel use."
    if network:
        yield subject_line(network)


def redundancy_lines(result: Redundancy) -> Iterator[str]:
    if (found := result.counterexample) is None:
        yield "Redundant, for all gains: the bound follows from the others."
    else:
        where, point = describe_values(found.parameters), point_text(found.point)
        yield f"Not redundant: at {where} it cuts off {point}, and the others do not."
    if result.network:
        yield all_gains_line(result.network, result.assume)


def derivation_scope(derivation: Derivation) -> str:
    fixed = [f"{name} = {value}" for name, value in derivation.fixed.items()]
    conditions = ", ".join([*fixed, *derivation.assume])
    return f"The outer bound for all natural gains{f' with {conditions}' if conditions else ''}:"


def derivation_lines(derivation: Derivation) -> Iterator[str]:
    yield derivation_scope(derivation)
    for inequality, bound in zip(derivation.region, (*derivation.bounds, *derivation.mixes)):
        yield from (f"  {inequality}", f"      {bound}")
    yield all_gains_line(derivation.network, derivation.assume)
    yield from ("", *derivation.claim().splitlines())


def network_lines(network: Network) -> Iterator[str]:
    from infobounds.network.discrete_channel import costs_of, symbols_of
    from infobounds.network.model import as_written

    network = as_written(network)
    yield network.name or "Network"
    if network.parameters:
        yield f"parameters: {describe_values(network.parameters)}"
    yield from topology_lines(network)
    for name, symbols in symbols_of(network.channel).items():
        yield f"{name} has the symbols {', '.join(map(str, symbols))}, counted below from 0"
    for name, cost in costs_of(network.channel).items():
        yield f"cost {name}: the average of {cost.of.text} is at most {cost.limit.text}"
    for name, output in network.channel.outputs.items():
        if isinstance(output, Expression):
            yield f"{name} = {output.text}"
        else:
            yield f"{name} is drawn from a table, given {', '.join(output.given) or 'nothing'}"
    for link in network.links:
        yield f"link {link.name} of capacity {link.capacity.text}"
