"""How the cost of one bound grows with gains, nodes, depth and alphabets."""

import tomllib

import infobounds
from benchmarks.measuring import Figure, timed
from benchmarks.networks import dense_linear, relay_channel


def seconds(network, **options):
    def run():
        return infobounds.outer_bound(network, **options).supports

    run()
    return timed(run, 3)[1]


def dense(nodes, messages):
    return infobounds.from_dict(tomllib.loads(dense_linear(nodes, messages)))


def figures():
    series = {
        "gains": {
            n: (infobounds.load("bfn", nc=n, ns=n, nr=n // 2), {}) for n in (4, 32, 1000, 10**6)
        },
        "nodes, cut-set": {n: (dense(n, 2), {"family": "cutset"}) for n in (8, 12, 16, 18)},
        "nodes, depth 2": {n: (dense(n, 2), {}) for n in (6, 8, 10, 12)},
        "depth": {depth: (dense(8, 4), {"depth": depth}) for depth in (1, 2, 3, 4)},
        "joint inputs": {n * n: (relay_channel(n, 4), {}) for n in (4, 16, 64, 256)},
    }
    for name, cases in series.items():
        times = {size: seconds(network, **options) for size, (network, options) in cases.items()}
        first = next(iter(times.values()))
        for size, time in times.items():
            yield Figure(
                f"growth with {name}: {size:,}",
                time / first,
                "times the first",
                detail=f"{time:.4f} s",
            )
