"""Rates that a published coding theorem achieves, with the evidence that it applies."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from infobounds.maths.rationals import json_numbers


@dataclass(frozen=True)
class CodingTheorem:
    """`name` selects the checker of `evidence`. `citation` is for people."""

    name: str
    citation: str
    rates: tuple[Fraction | float, ...]
    evidence: Mapping[str, Any] = field(repr=False, compare=False)

    def entries(self) -> dict[str, Any]:
        """As a certificate lists it."""
        return {"theorem": self.name, "rates": json_numbers(self.rates), **self.evidence}

    def to_dict(self) -> dict[str, Any]:
        return {"name": self.name, "citation": self.citation, "rates": json_numbers(self.rates)}
