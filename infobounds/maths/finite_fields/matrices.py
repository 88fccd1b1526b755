"""Dense matrices over a prime field."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

FieldMatrix = NDArray[np.int64]


def product(left: FieldMatrix, right: FieldMatrix, field: int) -> FieldMatrix:
    """A matrix product over GF(field) that cannot overflow."""
    if left.shape[1] * (field - 1) ** 2 < 2**53:
        return np.asarray(left.astype(float) @ right.astype(float), np.int64) % field
    return np.asarray(left.astype(object) @ right.astype(object) % field, np.int64)
