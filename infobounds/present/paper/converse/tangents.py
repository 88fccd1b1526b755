"""One face of a noisy network with its tangent, so that a reader need not maximise anything."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from infobounds.maths.polyhedra.region import Face
from infobounds.maths.rationals import Vector
from infobounds.network.discrete_channel import DiscreteChannel
from infobounds.network.model import Network
from infobounds.present.paper.blocks import Block, paragraph, table
from infobounds.present.paper.text import Math, Value, commas, decimal, joined, math, point, total

_Json = Mapping[str, Any]

_MOST_CELLS = 16  # in one reference
_MOST_REFERENCES = 4
_LEAST_SHARE = 0.1
_PLAIN_KEYS = {"weights", "bound", "chains", "references"}


def worked_tangent(
    network: Network, faces: Sequence[Face], entries: Sequence[_Json]
) -> Iterator[Block]:
    """Nothing, where costs, modes or large alphabets would make it too long to follow."""
    if not isinstance(network.channel, DiscreteChannel):
        return  # a linear network's certificate has ranks, whatever the engine
    if network.channel.costs or network.half_duplex:
        return
    printed = {(face.weights, face.value) for face in faces}
    short = [
        (statement, entry["terms"])
        for entry in entries
        if entry.get("kind") == "chains"
        for statement in entry["statements"]
        if _is_short(statement) and (_weights(statement), statement["bound"]) in printed
    ]
    if not short:
        return
    statement, terms = min(short, key=lambda each: _simplicity(each[0]))
    yield paragraph(
        r"""An information $I(X; A \mid B)$ is at most the average of
        $\operatorname{log}_2 [p(A \mid X, B) / Q(A \mid B)]$, whatever the distribution $Q$. So at
        fixed choices of $Q$, a sum of bounds is at most its largest value at one symbol $x$ of the
        inputs, with the average taken over the noise alone. With the choices below, that largest
        value is the right side of the face on $@$. Divide the masses that share a value of $B$ by
        their sum.""",
        total(zip(_weights(statement), network.rates)),
        lead="One face, with no solver.",
    )
    rows = (_row(terms[each["term"]], each["masses"]) for each in statement["references"])
    yield table([math("Q"), "Symbols", "Masses"], rows)


def _weights(statement: _Json) -> Vector:
    return tuple(map(Fraction, statement["weights"]))


def _is_short(statement: _Json) -> bool:
    if statement.keys() != _PLAIN_KEYS or not 0 < len(statement["references"]) <= _MOST_REFERENCES:
        return False
    return all(len(each["masses"]) <= _MOST_CELLS for each in statement["references"])


def _simplicity(statement: _Json) -> tuple[int, int]:
    """A face that mixes several bounds shows the most, and then one with small weights."""
    mixed = sum(Fraction(each["multiplier"]) >= _LEAST_SHARE for each in statement["chains"])
    return -mixed, max(weight.denominator for weight in _weights(statement))


def _row(term: _Json, masses: Sequence[float]) -> list[Value]:
    given = [*term["known"], *term["old"]]
    title: Math = math("Q(@)", commas(term["new"]))
    if given:
        title = math(r"Q(@ \mid @)", commas(term["new"]), commas(given))
    cells = (
        math("@: @", point(cell), decimal(f"{mass:.6f}"))
        for cell, mass in zip(term["cells"], masses, strict=True)
    )
    return [title, point([*given, *term["new"]]), joined(cells, "; ")]
