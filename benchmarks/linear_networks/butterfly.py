"""The asymmetric butterfly with no feedback: `capacity` on a grid, against its 14 faces.

python -m benchmarks.linear_networks.butterfly LARGEST [FILE.parquet] runs one grid.
A file that exists is resumed.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import infobounds
from benchmarks.measuring import Figure, agree
from tests.helpers.butterfly_face import paid_starts

GAINS = "n10", "n20", "n23", "n03", "n14", "n04"
# The faces have the first three directions. Only their two corners are farthest in the others.
SUMS = {
    "R1": (1, 0),
    "R2": (0, 1),
    "R1 + R2": (1, 1),
    "2*R1 + R2": (2, 1),
    "R1 + 2*R2": (1, 2),
}


def pos(x):
    return np.maximum(x, 0)


def chain_faces(n10, n20, n23, n03, n14, n04):
    """The least of the 13 faces on R1, on R2 and on their sum."""
    most = np.maximum
    sums = [
        most(n20, n10 + n23),
        most(n10, n20 + n14),
        most(n03, n23 + n04),
        most(n04, n03 + n14),
        most(n23, n03) + pos(n20 - n23),
        most(n14, n04) + pos(n10 - n14),
        most(n23 + most(n14, n04), n03 + n14),
    ]
    return np.minimum(n10, n03), np.minimum(n20, n04), np.min(sums, axis=0)


def fourteenth_face_without_starts(n10, n20, n23, n03, n14, n04):
    """Its value for 2*(R1 + R2), but for the term `paid_starts`."""
    most = np.maximum
    left_at_4 = pos(most(n14 - pos(n10 - n20), n04 - pos(n03 - n23)))
    left_at_3 = pos(most(n23 - pos(n20 - n10), n03 - pos(n04 - n14)))
    return most(n10, n20) + np.minimum(most(n23, n03) + left_at_4, left_at_3 + most(n14, n04))


def predicted_extents(gains):
    """In the order of SUMS; and where the fourteenth face cuts into the others."""
    first, second, total = chain_faces(*gains.T)
    total = np.minimum(total, first + second).astype(float)
    doubled = fourteenth_face_without_starts(*gains.T)
    for row in np.flatnonzero(doubled < 2 * total):
        doubled[row] += paid_starts(*gains[row].tolist())
    cuts_in = doubled < 2 * total
    total = np.minimum(total, doubled / 2)
    first, second = np.minimum(first, total), np.minimum(second, total)
    return np.array([first, second, total, first + total, second + total]).T, cuts_in


def compared(largest, path):
    network = infobounds.load("irc-feedback", n13=0, n24=0, n01=0, n02=0)
    start = time.process_time()
    grid = infobounds.capacity_grid(
        network,
        max=largest,
        weights=SUMS.values(),
        out=path,
        resume=path.exists() or path.with_name(f"{path.name}.parts").exists(),
        chunk_size=(largest + 1) ** len(GAINS),  # each chunk would find its schemes anew
    )
    seconds = time.process_time() - start
    table = pd.read_parquet(path)
    predicted, cuts_in = predicted_extents(table[list(GAINS)].to_numpy(np.int64))
    upper, lower = (table[[name + end for name in SUMS]].to_numpy() for end in ("", " lower"))
    agree(not (lower > predicted).any(), "a scheme lies outside the 14 faces")
    equal = ((upper == predicted) & (lower == predicted)).all(axis=1)
    detail = (
        f"of {grid.checked:,}; {grid.settled:,} settled, {grid.tightened} tightened; "
        f"the last face cuts in at {cuts_in.sum()}; {seconds:.0f} s"
    )
    name = f"butterfly with no feedback up to {largest}: the 14 faces are exact"
    return Figure(name, int(equal.sum()), "tuples", at_least=grid.checked, detail=detail)


def figures(largest=6):
    with tempfile.TemporaryDirectory() as folder:
        yield compared(largest, Path(folder, "grid.parquet"))


if __name__ == "__main__":
    asked = int(sys.argv[1])
    print(compared(asked, Path(sys.argv[2])) if sys.argv[2:] else next(figures(asked)))
