"""Cut-set and cooperation bounds, one for each chain of node sets T1 < T2 < ... < TL."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from infobounds.converse.terms import Bound, Term, mask_of
from infobounds.network.model import Network
from infobounds.support import fields
from infobounds.support.errors import Place

MAX_CHAINS = 2_000_000


class Topology:
    """For every set of nodes: what it sends, what it hears, and what enters it from outside."""

    def __init__(self, network: Network) -> None:
        names = [node.name for node in network.nodes]
        self.everyone = (1 << len(names)) - 1
        self.all_inputs = (1 << len(network.inputs)) - 1
        self.sends = _unions([mask_of(node.sends, network.inputs) for node in network.nodes])
        self.hears = _unions([mask_of(node.hears, network.outputs) for node in network.nodes])
        self.messages = _entering([(m.source, m.destinations) for m in network.messages], names)
        self.links = _entering([(link.sender, link.receivers) for link in network.links], names)

    def extended(self, bound: Bound, nodes: int) -> Bound:
        """The bound of the chain that goes on to this larger set."""
        old = self.hears[bound.chain[-1]] if bound.chain else 0
        new, known = self.hears[nodes] & ~old, self.sends[nodes]
        vanishes = not new or known == self.all_inputs
        return Bound(
            (*bound.chain, nodes),
            bound.messages | self.messages[nodes],
            bound.terms if vanishes else (*bound.terms, Term(new, old, known)),
            bound.links | self.links[nodes],
        )

    def bound(self, chain: Sequence[int]) -> Bound:
        result = Bound((), 0, (), 0)
        for nodes in chain:
            result = self.extended(result, nodes)
        return result


def _unions(masks: Sequence[int]) -> list[int]:
    table = [0]
    for mask in masks:
        table += [entry | mask for entry in table]
    return table


def _entering(flows: Sequence[tuple[str, Sequence[str]]], nodes: Sequence[str]) -> list[int]:
    """For each set of nodes, the flows that start outside it and have an end inside."""
    starts = [sum(1 << i for i, flow in enumerate(flows) if node == flow[0]) for node in nodes]
    ends = [sum(1 << i for i, flow in enumerate(flows) if node in flow[1]) for node in nodes]
    return [inside & ~own for inside, own in zip(_unions(ends), _unions(starts))]


def chain_bounds(network: Network, depth: int) -> list[Bound]:
    """The bounds of chains of up to `depth` sets, shortest first.

    Each set of a listed chain counts a message that no other does. Leaving out a set that does
    not gives the same rates a bound that is no larger, so nothing is lost.
    """
    depth = min(depth, len(network.messages), len(network.nodes) - 1)
    _require_few(network, depth)
    topology = Topology(network)
    bounds: list[Bound] = []
    shorter = [topology.bound(())]
    for _ in range(depth):
        shorter = [longer for bound in shorter for longer in _extensions(bound, topology)]
        bounds += shorter
    return bounds


def _extensions(bound: Bound, topology: Topology) -> Iterator[Bound]:
    counted = topology.messages
    last = bound.chain[-1] if bound.chain else 0
    once = twice = 0
    for nodes in bound.chain:
        twice |= once & counted[nodes]
        once |= counted[nodes]
    own = [counted[nodes] & ~twice for nodes in bound.chain]
    outside, added = topology.everyone & ~last, 0
    while added := (added - outside) & outside:
        messages = counted[last | added]
        if messages & ~once and all(each & ~messages for each in own):
            yield topology.extended(bound, last | added)


def _require_few(network: Network, depth: int) -> None:
    nodes = len(network.nodes)
    count = (depth + 1) ** nodes  # each node enters at one of the sets, or never
    if count > MAX_CHAINS:
        fits = max(each for each in range(1, depth) if (each + 1) ** nodes <= MAX_CHAINS)
        raise network.place.limit(
            f"{nodes} nodes at depth {depth} make about {count:,} chains; the limit is "
            f"{MAX_CHAINS:,}. Use {'--family cutset' if fits == 1 else f'--depth {fits}'}"
        )


def read_chain(text: str, network: Network, place: Place) -> Bound:
    """The bound of a chain that is written as faces print it: {d1} < {d1,d2,s1}."""
    names = [node.name for node in network.nodes]
    if not re.fullmatch(r"\s*\{[^{}]*\}(\s*[<⊂]\s*\{[^{}]*\})*\s*", text):
        raise place.error("write a chain as {d1} < {d1,d2,s1}")
    chain = [
        mask_of(
            [fields.choice(name.strip(), place, "node", names) for name in group.split(",")], names
        )
        for group in re.findall(r"\{([^{}]*)\}", text)
    ]
    for small, large in zip(chain, [*chain[1:], (1 << len(names)) - 1]):
        if small & ~large or small == large:
            raise place.error("each set must lie strictly inside the next, and leave a node out")
    return Topology(network).bound(chain)
