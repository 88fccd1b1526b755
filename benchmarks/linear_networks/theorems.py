"""Theorems for all gains, and their checks, as whole commands."""

import json
import random
import tempfile
from pathlib import Path

import infobounds
from benchmarks.linear_networks.capacity import ASYMMETRIC
from benchmarks.measuring import Figure, agree, in_imports, infobounds_process
from tests.helpers.large_networks import diamond, write_network

_BALANCE = "--assume=n10 + n23 + n04 == n20 + n14 + n03"
_AS_BUNDLED = (
    "relay", "diamond", "two-way-relay", "y-channel", "zz", "many-to-one", "interference",
    "interference-feedback", "cognitive-interference", "cyclic-z", "broadcast-relay",
)  # fmt: skip
_WITHOUT_A_TARGET = "interference-3", "x-general"
_TUPLES = 30
_SECONDS_AT_A_TUPLE = 10


def _theorem(name, at_most, arguments, proof, repeats=3):
    command = "capacity", *arguments, "--all-gains", f"--certificate={proof}"
    found = in_imports(f"theorem for {name}", at_most, *command, repeats=repeats)
    checked = infobounds_process("check", proof).json
    agree(checked["valid"] and checked["verdict"] == "capacity", name)
    yield found
    yield in_imports(f"its check, for {name}", at_most and 30, "check", proof, repeats=repeats)


def compared_at_tuples(name, certificate):
    """No published region is at hand, so each must lie between what `capacity` finds at tuples."""
    faces = [face["inequality"] for face in certificate["faces"]]
    network, rng = infobounds.load(name).with_claim(faces), random.Random(0)
    settled = 0
    for _ in range(_TUPLES):
        least, spread = rng.choice([(0, 7), (0, 7), (0, 1000), (10**6, 5)])
        gains = {gain: least + rng.randrange(spread) for gain in network.parameters}
        at_tuple = network.with_parameters(**gains)
        found = infobounds.capacity(at_tuple, timeout=_SECONDS_AT_A_TUPLE)
        stated = infobounds.claimed_region(at_tuple)
        agree(found.inner_region <= stated <= found.region, (name, gains))
        settled += bool(found)
    return Figure(f"{name}: the same region at a tuple", settled, f"of {_TUPLES}")


def figures():
    with tempfile.TemporaryDirectory() as folder:
        proof, six_relays = Path(folder, "theorem.json"), Path(folder, "diamond.toml")
        write_network(six_relays, diamond(6))
        yield from _theorem("bfn", 50, ["bfn"], proof)
        yield from _theorem("the butterfly with seven gains", 100, [*ASYMMETRIC, _BALANCE], proof)
        for name in _AS_BUNDLED:
            yield from _theorem(name, 100, [name], proof)
        yield from _theorem("six relays", 100, [six_relays], proof)
        yield from _theorem("the x-channel's sum", 100, ["x-channel", "--weights=1,1,1,1"], proof)
        for name in _WITHOUT_A_TARGET:
            yield from _theorem(name, None, [name], proof, repeats=1)
            yield compared_at_tuples(name, json.loads(proof.read_text()))
