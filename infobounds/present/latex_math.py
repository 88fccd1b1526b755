"""Names, sums, formulas and proofs in LaTeX's math mode."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING

from infobounds.maths.expressions.parser import PRECEDENCE, parse
from infobounds.maths.expressions.printing import ATOM, precedence
from infobounds.maths.expressions.tree import Expression
from infobounds.present.text import upper_text
from infobounds.support.errors import InputError, Place
from infobounds.support.escaping import GREEK, latex_text

if TYPE_CHECKING:
    from infobounds.converse.genie.proofs import Line
    from infobounds.maths.information.chain_bound import ChainBound
    from infobounds.maths.polyhedra.region import Region
    from infobounds.maths.rationals import Vector

_REASON_WIDTH, _ROW_WIDTH = 54, 42
_OPERATORS = {
    "<=": r"\le", ">=": r"\ge", "==": "=", "!=": r"\ne", "*": r"\,", "%": r"\bmod", "^": r"\oplus",
    "&": r"\mathbin{\&}", "and": r"\land", "or": r"\lor",
}  # fmt: skip


def name_latex(name: str) -> str:
    """R1, Xr and nc get subscripts, as in a paper. Anything unusual stays text."""
    if name in GREEK or name in GREEK.values():
        return f"{{\\{GREEK.get(name, name)}}}"
    if re.fullmatch(r"[A-Za-z]", name):
        return name
    if parts := re.fullmatch(
        r"([A-Zn](?!_)|[a-z](?=[0-9])|[A-Za-z](?=_))_?([A-Za-z0-9]{1,3})", name
    ):
        return f"{parts[1]}_{{{parts[2]}}}"
    if re.fullmatch(r"(top|head)\([\w\s,+*()-]*\)", name):  # an atom
        with suppress(InputError):
            return expression_latex(parse(name, Place()))
    return rf"\text{{{latex_text(name)}}}"


def number_latex(value: Fraction | float, digits: int = 7) -> str:
    """A float is rounded up."""
    if isinstance(value, float):
        return re.sub(r"e\+?(.*)", r" \\times 10^{\1}", upper_text(value, digits))
    if value.denominator == 1:
        return str(value)
    return f"{'-' * (value < 0)}\\tfrac{{{abs(value.numerator)}}}{{{value.denominator}}}"


def sum_latex(terms: Iterable[tuple[Fraction, str]], constant: Fraction = Fraction(0)) -> str:
    text = ""
    for weight, term in [*terms, (constant, "")]:
        if weight:
            text += " - " if weight < 0 else " + " * bool(text)
            text += term if abs(weight) == 1 and term else f"{number_latex(abs(weight))} {term}"
    return text.strip() or "0"


def rates_latex(weights: Vector, rates: Sequence[str]) -> str:
    return sum_latex(zip(weights, map(name_latex, rates)))


def _listed(names: Iterable[str]) -> str:
    return r",\allowbreak ".join(map(name_latex, names))


def bound_latex(bound: ChainBound) -> str:
    parts = [
        f"I({_listed(t.inputs)}; {_listed(t.outputs)}"
        + (rf" \mid {_listed(t.given)})" if t.given else ")")
        for t in bound.terms
    ]
    parts += [rf"C(\text{{{latex_text(link)}}})" for link in bound.links]
    return rf"{' + '.join(map(name_latex, bound.rates))} \le {' + '.join(parts) or '0'}"


def expression_latex(node: Expression, at_least: int = 0) -> str:
    op, args, level = node.op, node.args, precedence(node)
    plain = [
        expression_latex(each) for each in args if op not in PRECEDENCE or op in ("if", "/", "//")
    ]
    if not args:
        return name_latex(node.name) if op == "name" else number_latex(node.number)
    if op in ("min", "max"):
        return rf"\{op}\{{{', '.join(plain)}\}}"
    if op in ("pos", "abs"):
        return f"({plain[0]})^+" if op == "pos" else f"|{plain[0]}|"
    if op in ("/", "//"):
        fraction = rf"\tfrac{{{plain[0]}}}{{{plain[1]}}}"
        return fraction if op == "/" else rf"\lfloor {fraction} \rfloor"
    if op == "if":
        cases = rf"{plain[1]} & \text{{if }} {plain[0]} \\{{}} {plain[2]} & \text{{otherwise}}"
        return rf"\begin{{cases}} {cases} \end{{cases}}"
    if op == "**":
        return f"{{{expression_latex(args[0], ATOM)}}}^{{{expression_latex(args[1])}}}"
    if op in ("neg", "not"):
        text = ("-" if op == "neg" else r"\lnot ") + expression_latex(args[0], level + 1)
    elif op in PRECEDENCE:
        text = expression_latex(args[0], level)
        for each in args[1:]:
            is_minus = op == "+" and each.op == "neg"
            symbol = "-" if is_minus else _OPERATORS.get(op, op)
            symbol = r"\cdot" if op == "*" and each.op == "number" else symbol
            text += f" {symbol} {expression_latex(each.args[0] if is_minus else each, level + 1)}"
    else:
        text = rf"\operatorname{{{op}}}({', '.join(plain)})"
    return f"({text})" if level < at_least else text


def aligned(rows: Iterable[str]) -> str:
    return "\\begin{align*}\n" + " \\\\\n".join(rows) + "\n\\end{align*}"


def region_latex(region: Region, digits: int = 7) -> str:
    return aligned(
        rf"{rates_latex(face.weights, region.rates)} &\le {number_latex(face.value, digits)}"
        for face in region.faces
    )


def proof_latex(weights: Vector, rates: Sequence[str], lines: Sequence[Line]) -> str:
    """Each step's reason goes under it, and a long sum takes several rows."""
    rows = [f"& {rates_latex(weights, rates)}"]
    for line in lines:
        terms = [(w, f"h({', '.join(map(name_latex, names))})") for w, names in line.entropies]
        terms += [term for formula in line.formulas for term in _summands(*formula)]
        first, *more = _sum_rows([*terms, (line.constant, "")])
        rows.append(f"&{_OPERATORS.get(line.relation, line.relation)} {first}")
        rows += [rf"&\qquad {each}" for each in more]
        reason = textwrap.wrap(f"({line.reason.replace('>=', '≥')})", _REASON_WIDTH)
        rows += [rf"&\qquad\qquad \text{{{latex_text(each)}}}" for each in reason]
    return aligned(rows)


def _summands(weight: Fraction, formula: Expression) -> list[tuple[Fraction, str]]:
    """A weighted formula as separate terms, between which a row may break."""
    if formula.op == "+":
        return [term for each in formula.args for term in _summands(weight, each)]
    if formula.op == "neg":
        return _summands(-weight, formula.args[0])
    if formula.op == "*" and formula.args[0].op == "number" and len(formula.args) == 2:
        return _summands(weight * formula.args[0].number, formula.args[1])
    if formula.op == "number":
        return [(weight * formula.number, "")]
    return [(weight, expression_latex(formula, PRECEDENCE["*"]))]


def _sum_rows(terms: Iterable[tuple[Fraction, str]]) -> list[str]:
    """A sum in rows that fit the page, as far as a count of the printed characters can tell."""
    rows = [""]
    for weight, term in (each for each in terms if each[0]):
        piece = sum_latex([(weight, term)])
        piece = f"+ {piece}" if weight > 0 and rows[0] else piece
        if (
            rows[-1]
            and len(re.sub(r"\\operatorname|\\text|[\\{}_^ ]", "", rows[-1] + piece)) > _ROW_WIDTH
        ):
            rows.append("")
        rows[-1] = f"{rows[-1]} {piece}".strip()
    return rows if rows[0] else ["0"]
