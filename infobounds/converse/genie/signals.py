"""Which linear signals become atoms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from infobounds.maths.expressions.exact import evaluate
from infobounds.maths.expressions.parser import parse
from infobounds.maths.expressions.printing import expression_text
from infobounds.maths.expressions.tree import SHIFTS, Expression, constant
from infobounds.maths.finite_fields.spans import FieldVector, Span, VectorSpace
from infobounds.network.linear_maps import expression_matrix, signal_matrices
from infobounds.network.model import Network
from infobounds.support.errors import Place


class Signals(NamedTuple):
    space: VectorSpace
    rows: dict[str, list[FieldVector]]  # of the outputs, the inputs that stay, and `derived`
    derived: list[str]  # each `top`, `head` and user's atom that is no copy of another atom
    stand_ins: dict[str, str]  # for an input that was left out, the atom that is all of its use


def choose_signals(network: Network, extra: Sequence[str]) -> Signals:
    """Levels of an input that no atom involves add nothing, but would double the closed sets."""
    if network.model != "linear":
        return Signals(VectorSpace(2), {}, [], {})
    channel, values = network.linear_channel("--family genie"), network.parameters
    space, signals = VectorSpace(channel.field), signal_matrices(channel, values)
    tops = [node for each in channel.outputs.values() for node in each.walk() if node.op in SHIFTS]
    matrices = dict(signals)
    for node in [*tops, *(parse(text, Place("--atom")) for text in extra)]:
        matrix = expression_matrix(channel, values, signals, node)
        matrices[expression_text(_with_numbers(node, network))] = matrix
    vectors = {
        name: [space.from_row(row) for row in matrix.tolist() if any(row)]
        for name, matrix in matrices.items()
    }
    spans = {name: Span(space).extended(vectors[name]) for name in signals}

    def copy_of(rows: list[FieldVector]) -> str | None:
        rank = len(Span(space).extended(rows))
        alike = (name for name, span in spans.items() if len(span) == rank)
        return next((name for name in alike if all(row in spans[name] for row in rows)), None)

    for name in matrices:
        if vectors[name] and copy_of(vectors[name]) is None:
            spans[name] = Span(space).extended(vectors[name])
    stand_ins = {}
    used = sum(m.any(axis=0) for name, m in matrices.items() if name not in channel.inputs)
    for name in channel.inputs:
        heard = [row for row, level in zip(vectors[name], signals[name]) if (level * used).any()]
        if heard and (stand_in := copy_of(heard)) and stand_in != name:
            stand_ins[name] = stand_in
    order = [*channel.outputs, *(name for name in spans if name not in channel.outputs)]
    rows = {name: vectors[name] for name in order if name not in stand_ins}
    return Signals(space, rows, [name for name in rows if name not in signals], stand_ins)


def _with_numbers(node: Expression, network: Network) -> Expression:
    if node.op not in SHIFTS:
        return replace(node, args=tuple(_with_numbers(each, network) for each in node.args))
    gain = constant(evaluate(node.args[1], network.parameters))
    return replace(node, args=(_with_numbers(node.args[0], network), gain))
