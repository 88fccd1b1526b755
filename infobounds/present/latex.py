"""Results as LaTeX documents that pdflatex compiles with amsmath alone."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from infobounds.maths.expressions.parser import parse
from infobounds.maths.information.chain_bound import ChainBound
from infobounds.present import text
from infobounds.present.curves import boundary_table, is_curved
from infobounds.present.latex_math import (
    aligned,
    bound_latex,
    expression_latex,
    number_latex,
    rates_latex,
    region_latex,
)
from infobounds.present.subjects import schedule_text
from infobounds.reading.arguments import checks_types
from infobounds.support.errors import InputError, Place, quoted
from infobounds.support.escaping import latex_text

if TYPE_CHECKING:
    from infobounds.maths.polyhedra.region import Region
    from infobounds.tasks.bound import OuterBound
    from infobounds.tasks.capacity_result import Capacity
    from infobounds.tasks.derive import Derivation

_PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath}
\allowdisplaybreaks
\raggedright
\begin{document}
"""


@checks_types
def to_latex(result: OuterBound | Region | Derivation | Capacity) -> str:
    """A whole document: the region, the reason for each face, and any schemes."""
    body = _BODIES.get(type(result).__name__)
    if body is None:
        raise InputError(f"result: expected one of {', '.join(_BODIES)}, not {quoted(result)}")
    return _PREAMBLE + "\n".join(body(result)) + "\n\\end{document}\n"


def _reason(bound: ChainBound) -> str:
    return f"${bound_latex(bound)}$, from the {latex_text(bound.origin)}."


def _bound_body(bound: OuterBound) -> Iterator[str]:
    digits = text.digits_for(bound.tolerance)
    yield rf"\textbf{{{latex_text(text.title(bound.network))}}}\par"
    yield latex_text(text.kind_text(bound)) + ":"
    yield _region_or_table(bound.region, digits)
    yield from (rf"{latex_text(line)}.\par" for line in text.independence_lines(bound.independent))
    for support in (each for each in bound.supports if each.schedule):
        total = rates_latex(support.weights, bound.rates)
        yield rf"For the largest ${total}$, {latex_text(schedule_text(support.schedule))}.\par"
    if bound.kind == "bracket":
        yield from _mixed_reasons(bound.region)
        return
    yield from _reasons(bound.region, digits)


def _region_or_table(region: Region, digits: int, inner: Region | None = None) -> str:
    if not is_curved(region):
        return region_latex(region, digits)
    head, *rows = (" & ".join(map(latex_text, row)) for row in boundary_table(region, inner))
    columns = "l" * (2 if inner is None else 3)
    lines = [rf"{head} \\ \hline", *(rf"{row} \\" for row in rows)]
    table = [
        rf"\begin{{center}}\begin{{tabular}}{{{columns}}}",
        *lines,
        r"\end{tabular}\end{center}",
    ]
    return "\n".join(table)


def _mixed_reasons(region: Region) -> Iterator[str]:
    yield "Each face mixes some of these bounds."
    reasons = dict.fromkeys(each for face in region.faces for each in face.bounds)
    yield from (rf"\par\medskip {_reason(each)}" for each in reasons)


def _capacity_body(result: Capacity) -> Iterator[str]:
    from infobounds.present.capacity_text import (
        NO_PROOF,
        achieved_lines,
        capacity_headline,
        converse_text,
        extent_lines,
    )
    from infobounds.present.scheme_latex import point_latex, schemes_latex

    yield rf"\textbf{{{latex_text(text.title(result.network))}}}\par"
    yield latex_text(capacity_headline(result))
    yield from (rf"\par {latex_text(line)}" for line in extent_lines(result))
    yield r"\section*{Converse}"
    yield f"From {latex_text(converse_text(result.converses))}:"
    if result.tolerance:
        yield _region_or_table(
            result.region, text.digits_for(result.tolerance), result.inner_region
        )
        yield from (
            rf"{latex_text(line)}.\par" for line in text.independence_lines(result.independent)
        )
        yield from (*_mixed_reasons(result.region), r"\section*{Coding theorems}")
        yield from (rf"{latex_text(line.strip())}\par" for line in achieved_lines(result) if line)
        return
    yield region_latex(result.region)
    yield from _reasons(result.region)
    yield r"\section*{Schemes}"
    if not result:
        yield from ("The inner region is", region_latex(result.inner_region))
        corners = ", ".join(f"${point_latex(corner)}$" for corner in result.open)
        yield rf"No scheme was found for {corners}. {NO_PROOF}\par\medskip"
    for theorem in result.theorems:
        yield rf"${point_latex(theorem.rates)}$ is achieved, by {latex_text(theorem.citation)}.\par"
    if result.schemes:
        yield from schemes_latex(result.schemes)


def _reasons(region: Region, digits: int = 7) -> Iterator[str]:
    for face in region.faces:
        inequality = (
            rf"{rates_latex(face.weights, region.rates)} \le {number_latex(face.value, digits)}"
        )
        yield rf"\par\medskip For ${inequality}$:"
        yield from map(_reason, face.bounds)
        if face.proof:
            yield "with $h$ the block entropy per channel use,"
            yield face.proof.latex()


def derivation_latex(derivation: Derivation) -> str:
    sides = (parse(each, Place()).args for each in derivation.region)
    return aligned(
        rf"{expression_latex(left)} &\le {expression_latex(right)}" for left, right in sides
    )


def _derivation_body(derivation: Derivation) -> Iterator[str]:
    yield rf"\textbf{{{latex_text(derivation.network.name or 'Outer bound')}}}\par"
    yield latex_text(text.derivation_scope(derivation))
    yield derivation_latex(derivation)
    yield from ("In the same order, these come from:", r"\begin{enumerate}")
    yield from (rf"\item {_reason(bound)}" for bound in derivation.bounds)
    yield r"\end{enumerate}"


# By the class's name, since importing a class would load its solver.
_BODIES: dict[str, Callable[[Any], Iterator[str]]] = {
    "OuterBound": _bound_body,
    "Region": lambda region: iter([region_latex(region), *_reasons(region)]),
    "Derivation": _derivation_body,
    "Capacity": _capacity_body,
}
