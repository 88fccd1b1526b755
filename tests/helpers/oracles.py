"""Slow, plain methods that share no code with the engines."""

import itertools
import math
from collections import defaultdict

import dit
import numpy as np
from scipy.optimize import linprog


def binary_entropy(p):
    return -sum(x * math.log2(x) for x in (p, 1 - p) if x)


def all_chains(names, depth):
    """Every chain of up to `depth` sets, the dominated ones too."""
    for length in range(1, depth + 1):
        for entry in itertools.product(range(length + 1), repeat=len(names)):
            if len(set(entry)) == length + 1:
                yield [{n for n, k in zip(names, entry) if k <= i} for i in range(length)]


def chain_inequalities(network, depth, information):
    """(weights, value) of every chain, given I(unknown inputs; new | old, known)."""
    nodes = {node.name: node for node in network.nodes}
    for chain in all_chains(list(nodes), depth):

        def enters(start, ends, chain=chain):
            return any(start not in group and group & set(ends) for group in chain)

        links = zip(network.links, network.capacities())
        value = sum(float(c) for link, c in links if enters(link.sender, link.receivers))
        old = set()
        for group in chain:
            heard = {y for name in group for y in nodes[name].hears}
            value += information(heard - old, old, {x for name in group for x in nodes[name].sends})
            old = heard
        yield [int(enters(m.source, m.destinations)) for m in network.messages], value


def float_support(inequalities, weights):
    rows, values = zip(*inequalities)
    return -linprog(-np.array(weights, float), rows, np.maximum(values, 0)).fun


def joint_law(document, distribution, inputs):
    """Every outcome of a discrete network's signals, as (symbols by name, probability)."""
    sizes = dict(document["alphabets"])
    law = [(dict(zip(inputs, x)), distribution[x]) for x in np.ndindex(distribution.shape)]
    noise = {name: {"given": [], "rows": [row]} for name, row in document["noise"].items()}
    for name, entry in (noise | document["channel"]).items():
        if isinstance(entry, str):  # the generator writes only "(a + b + ...) % size"
            terms = entry[1 : entry.index(")")].split(" + ")
            law = [(s | {name: sum(s[t] for t in terms) % sizes[name]}, p) for s, p in law]
            continue
        sizes[name] = len(entry["rows"][0])
        rows = np.reshape(entry["rows"], [sizes[g] for g in entry["given"]] + [-1])
        law = [
            (s | {name: y}, p * w)
            for s, p in law
            for y, w in enumerate(rows[tuple(s[g] for g in entry["given"])])
        ]
    return law


def information_by_dit(law, inputs):
    known_entropies = {}

    def entropy(names):
        key = tuple(sorted(names))
        if key not in known_entropies:
            masses = defaultdict(float)
            for symbols, mass in law:
                masses[tuple(symbols[name] for name in key)] += mass
            known_entropies[key] = dit.shannon.entropy_pmf([m for m in masses.values() if m > 0])
        return known_entropies[key]

    def information(new, old, known):
        given_all = entropy(new | old | set(inputs)) - entropy(old | set(inputs))
        return entropy(new | old | known) - entropy(old | known) - given_all

    return information


def theorem_1(nc, ns, nr, nf):
    """The bound on each rate, and on the sum."""
    single = min(ns, nr + nf, max(nc, nr))
    return single, min(max(nr, nc) + min(nc, max(ns - nc, 0)), ns + nc, 2 * single)
