"""Both halves, as whole commands: on grids, and for all gains."""

import tempfile
from pathlib import Path

from benchmarks.measuring import Figure, agree, in_imports, infobounds_process

ASYMMETRIC = "irc-feedback", "--set=n13=0", "--set=n24=0"
_BALANCE = "--assume=n10 + n23 + n04 == n20 + n14 + n03"
_MILLIONS = "--set=nc=6000001", "--set=ns=3000017", "--set=nr=1000003", "--set=nf=999983"
_FOR_ALL_GAINS = {
    "bfn": (["bfn"], 50),
    "the butterfly with seven gains": ([*ASYMMETRIC, _BALANCE], 100),
    **{
        name: ([name], 100)
        for name in ("relay", "diamond", "two-way-relay", "y-channel", "zz", "many-to-one")
    },
}


def _grid(name, tuples, at_most, *arguments):
    counts = infobounds_process("capacity", *arguments).json
    agree(counts["settled"] == counts["checked"] == tuples, name)
    return in_imports(name, at_most, "capacity", *arguments, repeats=3)


def figures():
    yield _grid("capacity bfn --max 8", 6561, 300, "bfn", "--max=8")
    yield _grid("capacity, asymmetric butterfly up to 3", 65_536, 3000, *ASYMMETRIC, "--max=3")
    run = infobounds_process("capacity", "interference", "--max=6")
    agree(run.json["settled"] == 2401, "the interference channel")
    yield Figure("capacity interference --max 6", run.seconds, "s")

    agree(infobounds_process("capacity", "bfn", *_MILLIONS).json["verdict"] == "capacity", "bfn")
    yield in_imports("capacity bfn, gains in the millions", 20, "capacity", "bfn", *_MILLIONS)

    with tempfile.TemporaryDirectory() as folder:
        proof = Path(folder, "theorem.json")
        for name, (arguments, at_most) in _FOR_ALL_GAINS.items():
            command = "capacity", *arguments, "--all-gains", f"--certificate={proof}"
            figure = in_imports(f"theorem for {name}", at_most, *command, repeats=3)
            checked = infobounds_process("check", proof).json
            agree(checked["valid"] and checked["verdict"] == "capacity", name)
            yield figure
