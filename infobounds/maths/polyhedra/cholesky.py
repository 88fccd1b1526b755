"""Dense symmetric systems, factored a block at a time with numpy alone.

Importing LAPACK through scipy takes longer than a typical program's factorisations, and one call
to it cannot be stopped.
"""

from __future__ import annotations

import numpy as np

from infobounds.maths.polyhedra.highs import Array
from infobounds.support.progress import pulse

_BLOCK = 64


class Cholesky:
    """Reads the lower half of a positive semidefinite matrix, and overwrites it with the factor.

    An unknown whose pivot is at most `least_pivot` depends on the earlier ones, and is set to 0.
    """

    def __init__(self, matrix: Array, least_pivot: float = 0) -> None:
        self._factor = matrix
        self._inverses: dict[int, Array] = {}  # of the factor's diagonal blocks, by their start
        for start in range(0, len(matrix), _BLOCK):
            pulse()
            end = start + _BLOCK
            panel = matrix[start:, start:end] - matrix[start:, :start] @ matrix[start:end, :start].T
            self._inverses[start] = inverse = _inverse_factor(panel[:_BLOCK], least_pivot)
            matrix[end:, start:end] = panel[_BLOCK:] @ inverse.T

    def solve(self, right: Array) -> Array:
        factor, result = self._factor, right.astype(self._factor.dtype)
        for start, inverse in self._inverses.items():
            block = slice(start, start + _BLOCK)
            result[block] = inverse @ (result[block] - factor[block, :start] @ result[:start])
        for start, inverse in reversed(self._inverses.items()):
            block = slice(start, start + _BLOCK)
            result[block] = result[block] @ inverse
            result[:start] -= result[block] @ factor[block, :start]
        return result.astype(float)


def _inverse_factor(block: Array, least_pivot: float) -> Array:
    """With rows and columns of zeros for the dependent unknowns."""
    try:
        factor = np.linalg.cholesky(block)
        if factor.diagonal().min() ** 2 > least_pivot:
            return np.linalg.inv(factor)
    except np.linalg.LinAlgError:
        pass  # singular: find the dependent unknowns one by one
    factor, is_kept = np.zeros_like(block), np.zeros(len(block), bool)
    for index in range(len(block)):
        column = block[index:, index] - factor[index:, :index] @ factor[index, :index]
        is_kept[index] = column[0] > least_pivot
        if is_kept[index]:
            factor[index:, index] = column / np.sqrt(column[0])
    inverse, kept = np.zeros_like(block), np.ix_(is_kept, is_kept)
    inverse[kept] = np.linalg.inv(factor[kept])
    return inverse
