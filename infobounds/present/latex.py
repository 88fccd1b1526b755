"""Results as LaTeX documents that pdflatex compiles with amsmath alone."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from infobounds.maths.expressions.parser import parse
from infobounds.maths.information.chain_bound import ChainBound
from infobounds.present import text
from infobounds.present.latex_math import (
    aligned,
    bound_latex,
    expression_latex,
    number_latex,
    rates_latex,
    region_latex,
)
from infobounds.support.errors import Place
from infobounds.support.escaping import latex_text
from infobounds.tasks.bound import OuterBound

if TYPE_CHECKING:
    from infobounds.tasks.derive import Derivation

_PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath}
\allowdisplaybreaks
\raggedright
\begin{document}
"""


def to_latex(result: OuterBound | Derivation) -> str:
    """A whole document: the region, and the reason for each face."""
    body = _bound_body(result) if isinstance(result, OuterBound) else _derivation_body(result)
    return _PREAMBLE + "\n".join(body) + "\n\\end{document}\n"


def _reason(bound: ChainBound) -> str:
    return f"${bound_latex(bound)}$, from the {latex_text(bound.origin)}."


def _bound_body(bound: OuterBound) -> Iterator[str]:
    digits = text.digits_for(bound.tolerance)
    yield rf"\textbf{{{latex_text(text.title(bound.network))}}}\par"
    yield latex_text(text.kind_text(bound)) + ":"
    yield region_latex(bound.region, digits)
    if bound.kind == "bracket":
        yield "Each face mixes some of these bounds, over one joint input distribution."
        reasons = dict.fromkeys(each for face in bound.region.faces for each in face.bounds)
        yield from (rf"\par\medskip {_reason(each)}" for each in reasons)
        return
    for face in bound.region.faces:
        inequality = (
            rf"{rates_latex(face.weights, bound.rates)} \le {number_latex(face.value, digits)}"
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
