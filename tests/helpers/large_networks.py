"""Networks that are too large for some job, or nearly so."""

import json
import random


def half_duplex_line(gains):
    """A source, a half-duplex relay between each two gains, and a destination."""
    last = len(gains)
    nodes = {"v0": {"sends": ["X0"]}}
    for index in range(1, last):
        nodes[f"v{index}"] = {"sends": [f"X{index}"], "hears": [f"Y{index}"], "duplex": "half"}
    nodes[f"v{last}"] = {"hears": [f"Y{last}"]}
    return {
        "model": "linear",
        "nodes": nodes,
        "messages": {"R": {"from": "v0", "to": f"v{last}"}},
        "channel": {f"Y{i + 1}": f"top(X{i}, {gain})" for i, gain in enumerate(gains)},
    }


def diamond(relays):
    """Relay i hears the source at the gain ai, and reaches the destination at bi."""
    numbers = range(relays)
    nodes = {f"r{i}": {"sends": [f"X{i}"], "hears": [f"Y{i}"]} for i in numbers}
    channel = {f"Y{i}": f"top(X, a{i})" for i in numbers}
    channel["Y"] = " + ".join(f"top(X{i}, b{i})" for i in numbers)
    return {
        "model": "linear",
        "parameters": {f"{side}{i}": 1 for side in "ab" for i in numbers},
        "nodes": {"s": {"sends": ["X"]}, **nodes, "d": {"hears": ["Y"]}},
        "messages": {"R": {"from": "s", "to": "d"}},
        "channel": channel,
    }


def irregular_interference(users, largest, seed=0):
    """Every receiver hears every sender, at a random gain that is a parameter."""
    rng, numbers = random.Random(seed), range(1, users + 1)
    nodes = {f"s{i}": {"sends": [f"X{i}"]} for i in numbers}
    nodes |= {f"d{i}": {"hears": [f"Y{i}"]} for i in numbers}
    gains = {f"n{i}{j}": rng.randint(largest // 2, largest) for i in numbers for j in numbers}
    return {
        "model": "linear",
        "parameters": gains,
        "nodes": nodes,
        "messages": {f"R{i}": {"from": f"s{i}", "to": f"d{i}"} for i in numbers},
        "channel": {f"Y{i}": " + ".join(f"top(X{j}, n{i}{j})" for j in numbers) for i in numbers},
        "claim": {"region": [f"R{i} <= n{i}{i}" for i in numbers]},
    }


def write_network(path, document):
    path.write_text(_as_toml(document), encoding="utf-8")


def _as_toml(document):
    """A network file's text, with a line for each node, message, output and link."""
    keys, tables = [], []
    for key, value in document.items():
        if isinstance(value, dict):
            tables += [f"[{key}]", *(f"{name} = {_inline(each)}" for name, each in value.items())]
        elif isinstance(value, list):
            keys += [f"{key} = [", *(f"{_inline(each)}," for each in value), "]"]
        else:
            keys.append(f"{key} = {_inline(value)}")
    return "\n".join(keys + tables)


def _inline(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_inline(each)}" for key, each in value.items()) + "}"
    return json.dumps(value)


TOO_LARGE = {
    "three.toml": irregular_interference(3, 1000),
    "four.toml": irregular_interference(4, 9),
    "six.toml": irregular_interference(6, 30),
    "line.toml": half_duplex_line([3, 1, 4, 2, 5, 3, 2, 6, 4, 3, 5, 2, 4]),
}
