"""Vectors over a prime field, and the spaces that they span."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

FieldVector = Any  # the bits of an int over GF(2); otherwise the coefficients of a flint polynomial


class VectorSpace:
    def __init__(self, field: int) -> None:
        self.field = field
        self.zero: FieldVector = 0
        if field != 2:
            from flint import nmod_poly

            self.zero = nmod_poly([], field)

    def unit(self, index: int) -> FieldVector:
        return 1 << index if self.field == 2 else (self.zero + 1).left_shift(index)

    def combination(self, terms: Iterable[tuple[int, FieldVector]]) -> FieldVector:
        total = self.zero
        if self.field == 2:
            for coefficient, vector in terms:
                if coefficient & 1:
                    total ^= vector
            return total
        for coefficient, vector in terms:
            total = total + coefficient * vector
        return total

    def entries(self, vector: FieldVector) -> dict[int, int]:
        """The coefficients that are not 0, by index."""
        row = bin(vector)[:1:-1] if self.field == 2 else vector.coeffs()
        return {index: int(entry) for index, entry in enumerate(row) if int(entry)}

    def from_row(self, row: Iterable[int]) -> FieldVector:
        return self.combination((entry, self.unit(i)) for i, entry in enumerate(row) if entry)


class Span:
    """A basis in echelon form, by each vector's highest index."""

    def __init__(self, space: VectorSpace, basis: dict[int, FieldVector] | None = None) -> None:
        self._space, self._basis = space, basis or {}

    def __len__(self) -> int:
        return len(self._basis)

    def __contains__(self, vector: FieldVector) -> bool:
        return self._reduced(vector)[0] < 0

    def extended(self, vectors: Iterable[FieldVector]) -> Span:
        larger = Span(self._space, dict(self._basis))
        for vector in vectors:
            top, rest = larger._reduced(vector)
            if top >= 0:
                larger._basis[top] = rest if self._space.field == 2 else rest * rest[top] ** -1
        return larger

    def _reduced(self, vector: FieldVector) -> tuple[int, FieldVector]:
        basis = self._basis
        if self._space.field == 2:
            while (top := vector.bit_length() - 1) in basis:
                vector ^= basis[top]
        else:
            while (top := vector.degree()) in basis:
                vector = vector - basis[top] * vector[top]
        return top, vector
