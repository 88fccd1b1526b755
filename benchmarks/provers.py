"""Proofs for all gains, genie bounds and information inequalities."""

import importlib.util
import itertools
import sys

import infobounds
from benchmarks.measuring import Figure, agree, in_imports, infobounds_process, process, timed

# Only the proof is timed, after a small one has loaded the solver. The same goes for ours.
PSITIP_HAN = """
import json, sys, time
from psitip import H, rv
def han(count):
    names = [rv(f"X{i}") for i in range(count)]
    whole = sum(names[1:], names[0])
    return bool((count - 1) * H(whole) <= sum(H(whole - name) for name in names))
han(3)
start = time.perf_counter()
print(json.dumps({"proved": han(int(sys.argv[1])), "seconds": time.perf_counter() - start}))
"""


def han(count):
    names = [f"X{i}" for i in range(count)]
    right = " + ".join(f"H({','.join(rest)})" for rest in itertools.combinations(names, count - 1))
    return infobounds.prove_inequality(f"{count - 1} H({','.join(names)}) <= {right}")


def figures():
    agree(infobounds_process("prove", "bfn").json["verdict"] == "equal", "prove bfn")
    yield in_imports("prove bfn --tight", 15, "prove", "bfn", "--tight")

    run = infobounds_process("derive", "irc-feedback", "--set", "n13=0", "--set", "n24=0")
    network = infobounds.load("irc-feedback", n13=0, n24=0).with_claim(run.json["region"])
    agree(infobounds.verify(network, max=4).tight, "the derived region")
    yield Figure("derive, eight free gains", run.seconds, "s", at_most=120)

    run = infobounds_process("verify", "interference", "--family", "genie", "--max", 4)
    agree(run.json["equal"] == 625, "the interference channel")
    yield Figure("verify interference --family genie --max 4", run.seconds, "s", at_most=60)
    for name in ("interference-3", "y-channel"):
        run = infobounds_process("bound", name, "--family", "genie")
        yield Figure(f"bound {name} --family genie", run.seconds, "s")

    han(3)
    for count in (8, 10):
        result, ours = timed(lambda count=count: han(count), 5)
        agree(result.verdict == "proved", "Han's inequality")
        name = f"Han's inequality on {count} variables"
        if not importlib.util.find_spec("psitip"):
            yield Figure(name, ours, "s", detail="PSITIP is not installed")
            continue
        theirs = process(sys.executable, "-c", PSITIP_HAN, str(count)).json
        agree(theirs["proved"], "PSITIP on Han's inequality")
        detail = f"{ours:.3f} s, against {theirs['seconds']:.3f} s"
        yield Figure(
            f"{name}, against PSITIP", theirs["seconds"] / ours, "times faster", 1, None, detail
        )
