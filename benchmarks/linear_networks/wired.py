"""`capacity` on networks of links alone: known ones, large ones, and random ones not tuned on."""

import statistics
import tempfile
import warnings
from functools import partial
from pathlib import Path

import infobounds
from benchmarks.linear_networks.models import wired
from benchmarks.measuring import Figure, agree, in_imports, infobounds_process, timed
from tests.helpers.large_networks import write_network
from tests.helpers.wired_networks import three_unicast, with_side_links

SECONDS_EACH = 10
_SEEDS = range(100_000, 100_100)  # the search is tuned on smaller seeds only
FAMILIES = {
    "9 nodes, 16 links to 3": partial(three_unicast, nodes=9, links=16, largest=3),
    "4 relays, side links of 1": partial(with_side_links, relays=4, largest=1),
    "4 relays, side links to 3": partial(with_side_links, relays=4, largest=3),
    "cycles, 8 nodes, 14 links to 2": partial(
        three_unicast, nodes=8, links=14, largest=2, has_cycles=True
    ),
}


def _settle(document):
    with warnings.catch_warnings(action="ignore"):  # of nodes that lead nowhere
        network = infobounds.from_dict(document)
        result, seconds = timed(lambda: infobounds.capacity(network, timeout=SECONDS_EACH))
        agree(infobounds.check_certificate(result.certificate()), "a certificate of both halves")
    return result, seconds


def _uses_a_code(result):
    parts = (part for scheme in result.schemes for part in scheme.parts)
    return any(sum(part.scheme.streams.values()) > 1 for part in parts)


def share_settled(family, seeds=_SEEDS):
    results, seconds = zip(*(_settle(FAMILIES[family](seed)) for seed in seeds))
    share = 100 * sum(map(bool, results)) / len(results)
    detail = (
        f"{sum(map(_uses_a_code, results))} use a code; median {statistics.median(seconds):.2f} s"
    )
    return Figure(f"three wired unicasts: {family}", share, "%", at_least=95, detail=detail)


def known_networks(repeats=5):
    for name in ("grail", "wired-routing", "fano", "m-network"):
        agree(infobounds_process("capacity", name).json["verdict"] == "capacity", name)
        target = None if name == "m-network" else 30
        yield in_imports(f"capacity {name}", target, "capacity", name, repeats=repeats)


def _large_network():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "network.toml")
        write_network(path, wired(2000, 20_000, 1))
        agree(infobounds_process("capacity", path).json["verdict"] == "capacity", "one flow")
        return in_imports("capacity, 2,000 nodes, 20,000 links", 50, "capacity", path, repeats=1)


def figures():
    yield from known_networks()
    yield _large_network()
    yield from map(share_settled, FAMILIES)
