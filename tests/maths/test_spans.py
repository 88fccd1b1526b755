import random

import pytest
from flint import nmod_mat

from infobounds.maths.finite_fields.spans import VectorSpace

FIELDS = [2, 3, 5, 251, 2**31 - 1]


@pytest.mark.parametrize("field", FIELDS)
def test_packed_arithmetic_is_that_of_each_entry(field):
    rng, space = random.Random(field), VectorSpace(field)
    for length in (1, 7, 300):
        a, b = (
            [rng.choice([0, field - 1, rng.randrange(field)]) for _ in range(length)] for _ in "ab"
        )
        for factor in (1, -1, rng.randrange(field)):
            expected = {
                i: z for i, (x, y) in enumerate(zip(a, b)) if (z := (x + factor * y) % field)
            }
            assert (
                space.entries(space.plus(space.from_row(a), factor, space.from_row(b))) == expected
            )


@pytest.mark.parametrize("field", FIELDS)
def test_ranks_and_kernels_agree_with_flint(field):
    rng, space = random.Random(field), VectorSpace(field)
    for _ in range(50):
        rows = [[rng.choice([0, 0, 1, field - 1]) for _ in range(6)] for _ in range(5)]
        vectors = list(map(space.from_row, rows))
        assert space.rank(vectors) == nmod_mat(rows, field).rank()
        kernel = space.vanishing(vectors, space.selector(range(3)))
        assert len(kernel) == 5 - nmod_mat([row[:3] for row in rows], field).rank()
        assert not any(vector & space.selector(range(3)) for vector in kernel)


@pytest.mark.parametrize("field", [2, 3])
def test_the_rank_over_rational_functions(field):
    """Once a window is longer than any minor, each further delay adds the rank."""
    rng, space = random.Random(field), VectorSpace(field)

    def rank_of_shifts(rows, count):
        shifted = [[0] * 3 * d + row + [0] * 3 * (count - d) for row in rows for d in range(count)]
        return nmod_mat(shifted, field).rank()

    ranks = set()
    for _ in range(200):
        rows = [[rng.choice([0, 0, 0, 0, 1, field - 1]) for _ in range(9)] for _ in range(3)]
        expected = rank_of_shifts(rows, 9) - rank_of_shifts(rows, 8)
        assert space.rational_rank(map(space.from_row, rows), 3) == expected
        ranks.add(expected)
    assert {2, 3} <= ranks
