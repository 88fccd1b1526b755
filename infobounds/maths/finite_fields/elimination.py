"""Ranks of many unions of the same blocks of rows, by Gaussian elimination.

The unions form a binary tree that takes or leaves one block a level. Unions that agree so far
share their elimination, and each level of the tree is eliminated at once with numpy. Over GF(2)
the rows are packed 64 columns to a word.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from infobounds.maths.expressions.bulk import integer_type
from infobounds.maths.finite_fields.matrices import FieldMatrix
from infobounds.maths.finite_fields.spans import Span, VectorSpace
from infobounds.support.errors import LimitError
from infobounds.support.progress import pulse

MAX_STEPS = 3 * 10**10
_MOST_STEPS_WITHOUT_ARRAYS = 20_000  # below that, numpy's calls cost more than its work
_BATCH_ENTRIES = 2**18  # small enough to stay in the processor's cache

# Indexed by column (or word), row that is still to come, and branch of the tree.
_Rows = NDArray[Any]


def joint_ranks(
    blocks: Sequence[FieldMatrix], chosen: NDArray[np.bool_], field: int
) -> NDArray[np.int64]:
    """For each row of `chosen`, the rank over GF(field) of the blocks that it marks, stacked."""
    ranks = np.zeros(len(chosen), np.int64)
    blocks = [block[block.any(axis=1)] for block in blocks]
    useful = [i for i, block in enumerate(blocks) if len(block) and chosen[:, i].any()]
    if not useful:
        return ranks
    columns = blocks[useful[0]].shape[1]
    if (len(chosen) + columns) * sum(map(len, blocks)) <= _MOST_STEPS_WITHOUT_ARRAYS:
        return np.array(_few_ranks(blocks, chosen.tolist(), field), np.int64)
    order = np.lexsort(chosen[:, useful].T[::-1])
    choices = np.ascontiguousarray(chosen[order][:, useful].T)
    sizes = [len(blocks[i]) for i in useful]
    rows = _packed(np.vstack([blocks[i] for i in useful]), field)
    _require_feasible(choices, sizes, len(rows))
    start = np.zeros(len(chosen), np.intp)
    ranks[order] = _descend(rows[:, :, None], np.zeros(1, np.int64), start, choices, sizes, field)
    return ranks


def _few_ranks(
    blocks: Sequence[FieldMatrix], chosen: Sequence[Sequence[bool]], field: int
) -> list[int]:
    """The same tree, on Python's integers."""
    space = VectorSpace(field)
    rows = [[space.from_row(row) for row in block.tolist()] for block in blocks]
    spans = {0: Span(space)}  # by the set of blocks taken
    ranks = []
    for marks in chosen:
        taken = 0
        for index in compress(range(len(blocks)), marks):
            before, taken = taken, taken | 1 << index
            if taken not in spans:
                spans[taken] = spans[before].extended(rows[index])
        ranks.append(spans[taken].rank())
    return ranks


def _packed(matrix: FieldMatrix, field: int) -> _Rows:
    if field != 2:
        return matrix.T.astype(integer_type(2 * field**2))
    padded = np.zeros((len(matrix), -(-matrix.shape[1] // 64) * 64), np.uint8)
    padded[:, : matrix.shape[1]] = matrix
    return np.ascontiguousarray(np.packbits(padded, axis=1).view(np.uint64).T)


def _require_feasible(choices: NDArray[np.bool_], sizes: list[int], width: int) -> None:
    branches = 1 + np.logical_or.accumulate(choices[:, 1:] != choices[:, :-1]).sum(axis=1)
    steps = sum(int(branches[i]) * size * sum(sizes[i:]) * width for i, size in enumerate(sizes))
    if steps > MAX_STEPS:
        raise LimitError(
            f"elimination would take about {steps:.1e} steps; the limit is {MAX_STEPS:.0e}"
        )


def _descend(
    rows: _Rows,
    ranks: NDArray[np.int64],
    branch: NDArray[np.intp],
    choices: NDArray[np.bool_],
    sizes: list[int],
    field: int,
) -> NDArray[np.int64]:
    """The final rank of each query; `branch` says where in the tree each one is now."""
    for level, size in enumerate(sizes):
        if rows.size > _BATCH_ENTRIES and len(ranks) > 1:
            half = len(ranks) // 2
            cut = int(np.searchsorted(branch, half))
            later, rest = choices[level:], sizes[level:]
            first = _descend(
                rows[:, :, :half], ranks[:half], branch[:cut], later[:, :cut], rest, field
            )
            second = _descend(
                rows[:, :, half:], ranks[half:], branch[cut:] - half, later[:, cut:], rest, field
            )
            return np.concatenate([first, second])
        keys = 2 * branch + choices[level]
        opens = np.concatenate([[True], keys[1:] != keys[:-1]])
        parents, takes = np.divmod(keys[opens], 2)
        branch, takers = np.cumsum(opens) - 1, np.flatnonzero(takes)
        taken = np.take(rows, parents[takers], axis=2)
        rows, ranks = np.take(rows[:, size:], parents, axis=2), ranks[parents]
        if len(takers):
            for index in range(size):
                pulse()
                ranks[takers] += _clear(taken[:, index], taken[:, index + 1 :], field)
            rows[:, :, takers] = taken[:, size:]
    return ranks[branch]


def _clear(pivot_row: _Rows, later: _Rows, field: int) -> NDArray[np.bool_]:
    """Clear the pivot's column from the later rows, in every branch that has a pivot."""
    nonzero = pivot_row != 0
    found: NDArray[np.bool_] = nonzero.any(axis=0)
    if not found.any():
        return found
    if field == 2:
        bit = pivot_row & -pivot_row
        bit[1:] *= ~np.logical_or.accumulate(nonzero[:-1])
        hit = (later & bit[:, None]).any(axis=0)
        later ^= pivot_row[:, None] * hit
    else:
        column = nonzero.argmax(axis=0)
        pivot = np.take_along_axis(pivot_row, column[None], axis=0) + ~found
        factors = np.take_along_axis(later, column[None, None], axis=0)
        later *= pivot
        later -= factors * pivot_row[:, None]
        later -= later // field * field  # numpy divides by a constant far faster than it takes %
    return found
