"""Noisy networks: whole commands, how the cells grow, and what `capacity` adds to `bound`."""

import tempfile
from pathlib import Path

import numpy as np

import infobounds
from benchmarks.measuring import Figure, agree, in_imports, infobounds_process, timed
from tests.helpers.large_networks import write_network

_ADDER_SUMS = {2: 1.5, 3: 2.271553}


def adder(size):
    document = infobounds.load("adder-mac").with_claim(None).to_dict()
    return document | {"alphabets": {"X1": size, "X2": size}}


def random_access(size):
    rows = np.random.default_rng(size).dirichlet(np.full(2 * size - 1, 0.2), size * size)
    return adder(size) | {"channel": {"Y": {"given": ["X1", "X2"], "rows": rows.tolist()}}}


def random_broadcast(size):
    """The second receiver hears the first one's output with some symbols replaced."""
    document = infobounds.load("bsc-broadcast").with_claim(None).to_dict()
    noise = np.random.default_rng(size).multinomial(30, np.full((size, size), 1 / size))
    first = {"given": ["X"], "rows": ((noise + 70 * np.eye(size)) / 100).tolist()}
    second = {"given": ["Y1"], "rows": ((1 + 3 * size * np.eye(size)) / (4 * size)).tolist()}
    changes = {"alphabets": {"X": size}, "channel": {"Y1": first, "Y2": second}}
    return document | changes | {"noise": {}, "parameters": {}}


def _command(folder, name, at_most, document, tolerance):
    path = Path(folder) / "network.toml"
    write_network(path, document)
    options = "--inputs", "independent", "--tolerance", tolerance
    return in_imports(f"{name}, at {tolerance}", at_most, "bound", path, *options)


def _growth(name, document, weights, **options):
    """One direction, with no region traced."""
    bound = infobounds.outer_bound(infobounds.from_dict(document), weights=[weights], **options)
    (support,), seconds = timed(lambda: bound.supports)
    agree(bound.converged, f"{name}: the bracket is wider than the tolerance")
    evidence = bound._solution.evidence(bound.directions)
    covers = [c for plane in evidence.get("planes", ()) for c in plane["auxiliary"]["covers"]]
    cells = sum(len(each.get("cells", ())) for each in (*evidence["statements"], *covers))
    return Figure(name, cells, "cells", detail=f"{seconds:.2f} s, for {support.upper:.5f} bits")


def _single_channels():
    ends = {"model": "discrete", "messages": {"R": {"from": "a", "to": "b"}}}
    ends["nodes"] = {"a": {"sends": ["X"]}, "b": {"hears": ["Y"]}}
    modular = {"alphabets": {"X": 512}, "channel": {"Y": "(X + Z) % 512"}}
    yield "a sum modulo 512", ends | modular | {"noise": {"Z": [0.9] + [0.1 / 511] * 511}}
    table = {"Y": {"given": ["X"], "file": "table.npy"}}
    yield "a dense 1,024 by 256 table", ends | {"alphabets": {"X": 1024}, "channel": table}


def _capacity_against_bound(folder):
    rows = np.random.default_rng(0).dirichlet(np.full(256, 0.3), 1024)
    np.save(Path(folder) / "table.npy", rows)
    path = Path(folder) / "single.toml"
    for name, document in _single_channels():
        write_network(path, document)
        bound = infobounds_process("bound", path, repeats=3)
        both = infobounds_process("capacity", path, repeats=3)
        agree(both.json["verdict"] == "capacity", name)
        ratio = both.seconds / bound.seconds
        yield Figure(f"capacity against bound, {name}", ratio, "times", at_most=2)


def _solved_networks(folder):
    """Each needs a coding theorem with auxiliary variables, or with feedback."""
    for name in ("blackwell", "cover-kim", "partial-decoding", "erasure-broadcast-feedback"):
        agree(infobounds.capacity(name), f"{name}: a gap remains")
        yield in_imports(f"capacity {name}", 50, "capacity", name, repeats=3)
    document = infobounds.load("adder-mac").with_claim(None).to_dict()
    for sender in ("s1", "s2"):
        document["nodes"][sender]["hears"] = ["Y"]
    path = Path(folder) / "feedback.toml"
    write_network(path, document)
    yield in_imports("capacity of the adder with feedback", None, "capacity", path, repeats=3)


def figures():
    for size, value in _ADDER_SUMS.items():
        network = infobounds.from_dict(adder(size))
        found = infobounds.outer_bound(network, inputs="independent", tolerance=1e-6)
        agree(abs(found.supports[-1].upper - value) < 2e-6, f"the adder of {size} symbols")
    with tempfile.TemporaryDirectory() as folder:
        yield from _capacity_against_bound(folder)
        yield from _solved_networks(folder)
        for size, at_most in ((2, 10), (3, 30)):
            for name, make in (("Adder", adder), ("Random multiple access", random_access)):
                label = f"{name}, two senders of {size} symbols"
                yield _command(folder, label, at_most, make(size), "1e-6")
        yield _command(folder, "Adder, two senders of 4 symbols", None, adder(4), "1e-4")
    for name, make in (("Adder", adder), ("Random multiple access", random_access)):
        for size in range(2, 7):
            label = f"{name}, sum rate, {size} symbols"
            yield _growth(label, make(size), [1, 1], inputs="independent")
    for size in range(2, 7):
        label = f"Degraded broadcast, {size} symbols"
        yield _growth(label, random_broadcast(size), [1, 2], family="auxiliary")
