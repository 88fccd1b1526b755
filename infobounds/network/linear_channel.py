"""Linear channels over a prime field, given by gains or by matrices."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar

from infobounds.maths.expressions.exact import evaluate
from infobounds.maths.expressions.tree import SHIFTS, Expression
from infobounds.maths.rationals import Values, describe_values
from infobounds.network.shifts import Shift, find_shifts
from infobounds.support.errors import Place, unknown, unknown_signal

MAX_FIELD = 2**31 - 1  # so that a product of two elements fits in 64 bits

Matrix = tuple[tuple[int, ...], ...]


@dataclass(frozen=True, eq=False)
class LinearChannel:
    model: ClassVar[str] = "linear"

    field: int
    inputs: tuple[str, ...]
    outputs: Mapping[str, Expression]
    order: tuple[str, ...]  # each output after those that it uses
    widths: Mapping[str, Expression]
    matrices: Mapping[str, Matrix]
    place: Place

    @property
    def unit(self) -> str:
        return "bits" if self.field == 2 else f"symbols of GF({self.field})"

    @cached_property
    def gains(self) -> tuple[Expression, ...]:
        """Every distinct second argument of `top` or `head`."""
        nodes = (node for output in self.outputs.values() for node in output.walk())
        return tuple(dict.fromkeys(node.args[1] for node in nodes if node.op in SHIFTS))

    def check_parameter(self, name: str, value: Fraction, place: Place) -> None:
        if any(gain.name == name for gain in self.gains) and not _is_natural(value):
            raise place.error(f"{name} is a gain, so it is 0, 1, 2, ..., not {value}")

    def check_values(self, values: Values) -> None:
        """Gains are checked where they are used, since a sweep may never visit the defaults."""

    def at(self, values: Values) -> LinearChannel:
        """The channel for other values of the parameters. Its expressions hold for all."""
        return self

    def used_names(self) -> frozenset[str]:
        expressions = (*self.outputs.values(), *self.widths.values())
        return frozenset().union(*(each.names() for each in expressions))

    def levels(self, values: Values) -> int:
        """q, the largest gain. Checks that every gain is a natural number."""
        return max((natural(gain, values, "gain") for gain in self.gains), default=0)

    def is_signal(self, expression: Expression) -> bool:
        return any(name in self.outputs or name in self.inputs for name in expression.names())

    def scaled(self, product: Expression) -> tuple[int, Expression]:
        """Split `c * signal` or `signal * c` into the field element and the signal."""
        factor, signal = product.args[:: -1 if self.is_signal(product.args[0]) else 1]
        if factor.names() or any(node.op in (*SHIFTS, "@") for node in factor.walk()):
            raise product.error("a signal can be multiplied only by a whole number")
        value = evaluate(factor, {})
        if value.denominator != 1:
            raise product.error(f"a coefficient is a whole number, not {value}")
        return value.numerator % self.field, signal

    @cached_property
    def shifts(self) -> Mapping[str, tuple[Shift, ...]] | None:
        """Each output as a sum of shifted inputs; None if the channel needs explicit matrices."""
        return None if self.widths or self.matrices else find_shifts(self)

    def to_dict(self) -> dict[str, Any]:
        return {
            "field": self.field,
            "widths": {name: width.text for name, width in self.widths.items()},
            "matrices": {name: list(map(list, rows)) for name, rows in self.matrices.items()},
            "channel": {name: output.text for name, output in self.outputs.items()},
        }


def _is_natural(value: Fraction) -> bool:
    return value >= 0 and value.denominator == 1


def natural(expression: Expression, values: Values, kind: str) -> int:
    """The value of a gain or a width, which must be a natural number."""
    value = evaluate(expression, values)
    if not _is_natural(value):
        used = describe_values({name: values[name] for name in sorted(expression.names())})
        fault = "negative" if value < 0 else "fractional"
        where = f" at {used}" if used else ""
        raise expression.error(f"the {kind} is {fault}, {value}{where}; it must be 0, 1, 2, ...")
    return value.numerator


def check_size(size: Expression, parameters: Collection[str], kind: str) -> None:
    size.require_names(parameters, "parameter")
    if not size.names():
        natural(size, {}, kind)


def check_signal(node: Expression, channel: LinearChannel, parameters: Collection[str]) -> None:
    signals = [*channel.inputs, *channel.outputs]
    if node.op == "name":
        if node.name not in signals:
            raise node.error(unknown_signal(node.name, signals))
    elif node.op in ("+", "neg"):
        for argument in node.args:
            check_signal(argument, channel, parameters)
    elif node.op == "*":
        node.require_clear_numbers([*signals, *parameters])
        if not channel.is_signal(node):
            check_signal(max(node.args, key=lambda each: len(each.names())), channel, parameters)
        check_signal(channel.scaled(node)[1], channel, parameters)
    elif node.op in SHIFTS:
        check_signal(node.args[0], channel, parameters)
        check_size(node.args[1], parameters, "gain")
    elif node.op == "@":
        _check_matrix(node.args[0], channel)
        check_signal(node.args[1], channel, parameters)
    elif node.op != "number" or node.number:
        raise node.error("a linear output is a sum of terms such as top(X, n), S^(q-n) X or G @ X")


def _check_matrix(node: Expression, channel: LinearChannel) -> None:
    if node.op == "name":
        if node.name not in channel.matrices:
            raise node.error(unknown("matrix", node.name, channel.matrices))
    elif node.op in ("@", "neg"):
        for argument in node.args:
            _check_matrix(argument, channel)
    elif node.op == "*" and not node.args[0].names():
        _check_matrix(channel.scaled(node)[1], channel)
    else:
        raise node.error("expected a matrix's name before '@'")
