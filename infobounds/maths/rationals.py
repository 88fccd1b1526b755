"""Exact numbers: how they are written, and how they are rounded outwards."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction

Number = int | float | str | Fraction
Values = Mapping[str, Fraction]
Vector = tuple[Fraction, ...]


def json_number(value: Fraction | float) -> int | float | str:
    """Exact numbers as integers or strings such as "3/2"; inexact ones as floats."""
    if isinstance(value, float):
        return value
    return value.numerator if value.denominator == 1 else str(value)


def json_numbers(values: Iterable[Fraction | float]) -> list[int | float | str]:
    return [json_number(value) for value in values]


def json_values(values: Values) -> dict[str, int | float | str]:
    return {name: json_number(value) for name, value in values.items()}


def float_above(value: Fraction) -> float:
    nearest = float(value)
    return nearest if Fraction(nearest) >= value else math.nextafter(nearest, math.inf)


def float_below(value: Fraction) -> float:
    return 0.0 - float_above(-value)


def integer_multiple(values: Iterable[Fraction | int]) -> tuple[list[int], int]:
    """The values over their least common denominator: the numerators, and that denominator."""
    values = list(values)
    scale = math.lcm(*(value.denominator for value in values))
    return [value.numerator * (scale // value.denominator) for value in values], scale


def lowest_terms(values: Iterable[Fraction | int]) -> list[int]:
    """The smallest whole numbers that are a positive multiple of the values."""
    numerators = integer_multiple(values)[0]
    divisor = math.gcd(*numerators) or 1
    return [each // divisor for each in numerators]


def positive_part(weights: Iterable[Fraction]) -> Vector:
    """A rate of negative weight is best at 0, which every code allows."""
    return tuple(max(weight, Fraction(0)) for weight in weights)


def describe_values(values: Mapping[str, Fraction | int]) -> str:
    return ", ".join(f"{name}={value}" for name, value in values.items())


def weighted_sum(weights: Iterable[Fraction | int], names: Iterable[str]) -> str:
    """A linear form in the syntax of a claim, such as `2*R1 + R2`."""
    text = ""
    for weight, name in zip(weights, names):
        if not weight:
            continue
        if text:
            text += " - " if weight < 0 else " + "
        elif weight < 0:
            text = "-"
        text += name if abs(weight) == 1 else f"{abs(weight)}*{name}"
    return text or "0"


def linear_text(terms: Iterable[tuple[Fraction | int, str]], constant: Fraction | int) -> str:
    """Weighted names and then a constant, such as `a - 2*b + 1`."""
    pairs = list(terms)
    if constant:
        pairs.append((1 if constant > 0 else -1, str(abs(constant))))
    return weighted_sum((weight for weight, _ in pairs), (name for _, name in pairs))


def exact_vector(values: Iterable[Fraction | float]) -> Vector:
    """A float counts as its exact binary value."""
    return tuple(Fraction(value) for value in values)
