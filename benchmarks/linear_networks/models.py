"""Half-duplex relays and large wired networks, as whole commands."""

import tempfile
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import networkx
import numpy as np

from benchmarks.measuring import Figure, agree, in_imports, infobounds_process
from tests.helpers.large_networks import write_network


def half_duplex(gains):
    """`gains[i][j]` goes from node i to node j. All but the first and the last node relay."""
    last = len(gains) - 1
    relay = {
        f"n{i}": {"sends": [f"X{i}"], "hears": [f"Y{i}"], "duplex": "half"} for i in range(last)
    }
    ends = {"n0": {"sends": ["X0"]}, f"n{last}": {"hears": [f"Y{last}"]}}
    channel = {
        f"Y{j}": " + ".join(f"top(X{i}, {gains[i][j]})" for i in range(last) if i != j)
        for j in range(1, last + 1)
    }
    messages = {"R": {"from": "n0", "to": f"n{last}"}}
    return {"model": "linear", "nodes": relay | ends, "messages": messages, "channel": channel}


def wired(nodes, links, messages):
    rng = np.random.default_rng(links)

    def ends():
        return dict(zip(("from", "to"), (f"n{i}" for i in rng.choice(nodes, 2, replace=False))))

    return {
        "nodes": {f"n{i}": {} for i in range(nodes)},
        "messages": {f"R{k}": ends() for k in range(messages)},
        "links": [ends() | {"capacity": int(rng.integers(1, 10))} for _ in range(links)],
    }


def _first_flow(document):
    graph = networkx.DiGraph()
    graph.add_nodes_from(document["nodes"])
    for link in document["links"]:
        before = graph.get_edge_data(link["from"], link["to"], {"capacity": 0})["capacity"]
        graph.add_edge(link["from"], link["to"], capacity=before + link["capacity"])
    return networkx.maximum_flow_value(graph, *document["messages"]["R0"].values())


def figures():
    rng = np.random.default_rng(8)
    with tempfile.TemporaryDirectory() as folder:

        def bound(document):
            path = Path(folder, "network.toml")
            write_network(path, document)
            return "bound", path, "--family=cutset"

        hops = rng.integers(1, 9, 9).tolist()
        command = bound(half_duplex(np.diag(hops, 1).tolist()))
        rate = Fraction(infobounds_process(*command).json["support"][0]["upper"])
        agree(rate == min(Fraction(a * b, a + b) for a, b in pairwise(hops)), "the line")
        yield in_imports("eight half-duplex relays in a line", 100, *command, repeats=3)
        command = bound(half_duplex(rng.integers(9, size=(10, 10)).tolist()))
        yield in_imports("eight half-duplex relays, fully connected", 100, *command, repeats=3)

        for messages in (1, 10):
            costs = []
            for links in (20_000, 200_000):
                document = wired(2000, links, messages)
                command = bound(document)
                first = infobounds_process(*command).json["support"][0]["upper"]
                agree(first == _first_flow(document), "a maximum flow")
                name = f"2,000 wired nodes, {links:,} links, messages: {messages}"
                costs.append(in_imports(name, 50, *command, repeats=1))
            yield costs[0]
            name = f"ten times the links, messages: {messages}"
            yield Figure(name, costs[1].value / costs[0].value, "times the time", at_most=15)
