"""`bound` on a large CSV table against a script of numpy and cvxpy."""

import json
import math
import sys
import tempfile
from pathlib import Path

import numpy as np

NETWORK = """
model = "discrete"
alphabets = { X = 1024 }
nodes = { a = { sends = ["X"] }, b = { hears = ["Y"] } }
messages = { R = { from = "a", to = "b" } }
channel = { Y = { given = ["X"], file = "w.csv" } }
"""
FORMATS = {"numpy's 19 digits": "%.18e", "6 decimals": "%.6f"}


def script_capacity(path):
    """What a user would write instead."""
    import cvxpy as cp
    from scipy.special import entr

    table = np.loadtxt(path, delimiter=",")
    table /= table.sum(axis=1, keepdims=True)
    p = cp.Variable(len(table), nonneg=True)
    information = cp.sum(cp.entr(table.T @ p)) - entr(table).sum(axis=1) @ p
    return cp.Problem(cp.Maximize(information), [cp.sum(p) == 1]).solve(cp.CLARABEL) / math.log(2)


def figures():
    from benchmarks.measuring import Figure, agree, infobounds_process, process

    table = np.random.default_rng(0).dirichlet(np.ones(256), 1024)
    with tempfile.TemporaryDirectory() as folder:
        network, csv = Path(folder, "n.toml"), Path(folder, "w.csv")
        network.write_text(NETWORK)
        for name, style in FORMATS.items():
            np.savetxt(csv, table, style, ",")
            ours = infobounds_process("bound", network, repeats=5)
            theirs = process(sys.executable, __file__, csv, repeats=3)
            agree(abs(ours.json["support"][0]["upper"] - theirs.json) < 1e-4, f"CSV of {name}")
            yield Figure(
                f"bound on a 1,024 by 256 CSV table, {name}",
                theirs.seconds / ours.seconds,
                "times faster",
                at_least=5,
                detail=f"{ours.seconds:.2f} s, against {theirs.seconds:.2f} s",
            )


if __name__ == "__main__":
    print(json.dumps(script_capacity(sys.argv[1])))
