"""Vectors over a prime field, and the spaces that they span."""

from __future__ import annotations

from collections.abc import Iterable

# Entry i sits in the i-th lane of bits, so one integer operation acts on all entries at once.
FieldVector = int


class VectorSpace:
    """Arithmetic on vectors of any length. Over GF(2) a lane is one bit, and adding is XOR."""

    zero: FieldVector = 0

    def __init__(self, field: int) -> None:
        self.field, size = field, field.bit_length()
        self.lane = 1 if field == 2 else 4 * size + 2
        self._entry_mask = (1 << self.lane) - 1
        # For any x below field**2, x // field is x * _reciprocal >> _precision, within one lane.
        self._precision = 3 * size
        self._reciprocal = (1 << self._precision) // field + 1
        self._quotient_mask = (1 << size + 1) - 1

    def unit(self, index: int) -> FieldVector:
        return 1 << index * self.lane

    def from_row(self, row: Iterable[int]) -> FieldVector:
        return sum(entry % self.field << i * self.lane for i, entry in enumerate(row) if entry)

    def entry(self, vector: FieldVector, index: int) -> int:
        return vector >> index * self.lane & self._entry_mask

    def entries(self, vector: FieldVector) -> dict[int, int]:
        """The coefficients that are not 0, by index."""
        result = {}
        while vector:
            index = self.first(vector)
            result[index] = self.entry(vector, index)
            vector ^= result[index] << index * self.lane
        return result

    def first(self, vector: FieldVector) -> int:
        """The lowest index of an entry that is not 0, or -1."""
        return ((vector & -vector).bit_length() - 1) // self.lane

    def last(self, vector: FieldVector) -> int:
        """The highest index of an entry that is not 0, or -1."""
        return (vector.bit_length() - 1) // self.lane

    def shifted(self, vector: FieldVector, places: int) -> FieldVector:
        return vector << places * self.lane if places >= 0 else vector >> -places * self.lane

    def selector(self, indices: Iterable[int]) -> int:
        """A mask: `vector & selector` keeps these entries, and clears the rest."""
        return sum(self._entry_mask << index * self.lane for index in indices)

    def plus(self, vector: FieldVector, factor: int, other: FieldVector) -> FieldVector:
        """vector + factor * other."""
        if self.field == 2:
            return vector ^ other if factor & 1 else vector
        total = vector + factor % self.field * other
        while self._quotient_mask.bit_length() < total.bit_length():
            lanes = self.last(self._quotient_mask) + 1
            self._quotient_mask |= self.shifted(self._quotient_mask, lanes)
        quotients = total * self._reciprocal >> self._precision & self._quotient_mask
        return total - self.field * quotients

    def combination(self, terms: Iterable[tuple[int, FieldVector]]) -> FieldVector:
        total = 0
        if self.field == 2:
            for coefficient, vector in terms:
                if coefficient & 1:
                    total ^= vector
            return total
        for coefficient, vector in terms:
            total = self.plus(total, coefficient, vector)
        return total

    def cleared(self, vector: FieldVector, index: int, pivot: FieldVector) -> FieldVector:
        """The vector less the multiple of `pivot` that has the same entry, not 0, at `index`."""
        if self.field == 2:
            return vector ^ pivot
        factor = self.entry(vector, index) * pow(self.entry(pivot, index), -1, self.field)
        return self.plus(vector, -factor, pivot)

    def vanishing(self, vectors: Iterable[FieldVector], selector: int) -> list[FieldVector]:
        """Vectors that span the combinations in which all the selected entries are 0."""
        pivots: dict[int, FieldVector] = {}
        result, is_binary = [], self.field == 2
        for vector in vectors:
            while selected := vector & selector:
                index = selected.bit_length() if is_binary else self.last(selected)
                if index not in pivots:
                    pivots[index] = vector
                    break
                pivot = pivots[index]
                vector = vector ^ pivot if is_binary else self.cleared(vector, index, pivot)
            else:
                result.append(vector)
        return result

    def rank(self, vectors: Iterable[FieldVector]) -> int:
        return len(Span(self).extended(vectors))

    def rational_rank(self, rows: Iterable[FieldVector], width: int) -> int:
        """The rank, over rational functions of D, of rows of polynomials.

        Entry `power * width + column` of a row is that column's coefficient of D**power.
        """
        pivots: dict[int, FieldVector] = {}  # by the column of each row's leading term
        for row in rows:
            while row:
                column = self.last(row) % width
                if column not in pivots:
                    pivots[column] = row
                    break
                if self.last(row) < self.last(pivots[column]):
                    row, pivots[column] = pivots[column], row
                lead, pivot = self.last(row), pivots[column]
                row = self.cleared(row, lead, self.shifted(pivot, lead - self.last(pivot)))
        return len(pivots)


class Span:
    """A basis in echelon form, by each vector's highest index."""

    def __init__(self, space: VectorSpace, basis: dict[int, FieldVector] | None = None) -> None:
        self._space, self._basis = space, basis or {}

    def __len__(self) -> int:
        return len(self._basis)

    def rank(self) -> int:
        return len(self._basis)

    def __contains__(self, vector: FieldVector) -> bool:
        return self._reduced(vector)[0] < 0

    def extended(self, vectors: Iterable[FieldVector]) -> Span:
        larger = Span(self._space, dict(self._basis))
        for vector in vectors:
            top, rest = larger._reduced(vector)
            if top >= 0:
                larger._basis[top] = rest
        return larger

    def _reduced(self, vector: FieldVector) -> tuple[int, FieldVector]:
        basis, space = self._basis, self._space
        if space.field == 2:
            while (top := vector.bit_length() - 1) in basis:
                vector ^= basis[top]
        else:
            while (top := space.last(vector)) in basis:
                vector = space.cleared(vector, top, basis[top])
        return top, vector
