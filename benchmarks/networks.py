"""Seeded networks for the benchmarks."""

import numpy as np

import infobounds


def dense_linear(nodes, messages):
    """Every node hears every other, with gains from 0 to 8. Returns the text of a network file."""
    rng = np.random.default_rng(nodes)
    lines = ['model = "linear"', "[nodes]"]
    lines += [f'n{i} = {{ sends = ["X{i}"], hears = ["Y{i}"] }}' for i in range(nodes)]
    lines.append("[messages]")
    lines += [f'R{i} = {{ from = "n{i}", to = "n{nodes - 1 - i}" }}' for i in range(messages)]
    lines.append("[channel]")
    for i in range(nodes):
        terms = [f"top(X{j}, {rng.integers(9)})" for j in range(nodes) if j != i]
        lines.append(f'Y{i} = "{" + ".join(terms)}"')
    return "\n".join(lines)


def _random_tables(nodes, messages, alphabets, given, symbols):
    rng = np.random.default_rng(sum(alphabets.values()) + symbols)
    channel = {}
    for output, inputs in given.items():
        rows = int(np.prod([alphabets[name] for name in inputs]))
        channel[output] = {"given": inputs, "rows": rng.dirichlet(np.full(symbols, 0.5), rows)}
    return infobounds.discrete_network(
        nodes=nodes, messages=messages, alphabets=alphabets, channel=channel
    )


def single_channel(inputs, symbols):
    nodes = {"source": {"sends": ["X"]}, "dest": {"hears": ["Y"]}}
    messages = {"R": {"from": "source", "to": "dest"}}
    return _random_tables(nodes, messages, {"X": inputs}, {"Y": ["X"]}, symbols)


def relay_channel(size, symbols):
    nodes = {
        "source": {"sends": ["X"]},
        "relay": {"sends": ["X1"], "hears": ["Y1"]},
        "dest": {"hears": ["Y"]},
    }
    messages = {"R": {"from": "source", "to": "dest"}}
    given = {"Y1": ["X", "X1"], "Y": ["X", "X1"]}
    return _random_tables(nodes, messages, {"X": size, "X1": size}, given, symbols)


def five_nodes(source_size, relay_size, symbols, direct_links=False):
    """The butterfly's topology with a random table at each output."""
    shape = infobounds.load("bfn").to_dict()
    alphabets = {"X1": source_size, "X2": source_size, "Xr": relay_size, "Xf": relay_size}
    given = {"Y0": ["X1", "X2"], "Y1": ["Xf"], "Y2": ["Xf"], "Y3": ["X2", "Xr"], "Y4": ["X1", "Xr"]}
    if direct_links:
        given |= {"Y3": ["X1", "X2", "Xr"], "Y4": ["X1", "X2", "Xr"]}
    return _random_tables(shape["nodes"], shape["messages"], alphabets, given, symbols)
