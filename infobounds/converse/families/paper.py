"""Equations (2), (3) and (5) of Chaaban, Sezgin and Tuninetti, arXiv:1207.6540, as chains."""

from __future__ import annotations

from infobounds.converse.chains import Topology
from infobounds.converse.families.family import Family
from infobounds.converse.terms import Bound, mask_of
from infobounds.maths.bitsets import (
    NodeSet,
)
from infobounds.network.model import Network

# The paper's numbers: 0 is the relay, 1 and 2 are the sources, 3 and 4 their destinations.
_SINGLE_RATE = {"2a": "023", "2b": "03", "2c": "23", "2d": "3"}
_SUM_RATE = {
    "3a": "034", "3b": "34",
    "5a": "4 234", "5b": "3 0134", "5c": "4 0234", "5d": "3 134",
    "5e": "4 0234", "5f": "03 0134", "5g": "04 0234", "5h": "3 0134",
}  # fmt: skip
_MIRROR = str.maketrans("1234", "2143")


def paper_bounds(network: Network) -> list[Bound]:
    names = [node.name for node in network.nodes]
    roles = _roles(network, names)
    topology = Topology(network)
    mirrored = [(label, chain.translate(_MIRROR)) for label, chain in _SINGLE_RATE.items()]
    bounds = []
    for label, chain in [*_SINGLE_RATE.items(), *mirrored, *_SUM_RATE.items()]:
        groups = ([roles[int(digit)] for digit in nodes] for nodes in chain.split())
        sets = [NodeSet(mask_of(group, names)) for group in groups]
        bounds.append(topology.bound(sets)._replace(label=label))
    return bounds


def _roles(network: Network, names: list[str]) -> list[str]:
    ends = [node for message in network.messages for node in message.sources]
    ends += [node for message in network.messages for node in message.destinations]
    if (len(names), len(network.messages), len(ends), len(set(ends))) != (5, 2, 4, 4):
        raise network.place.error(
            "--family paper needs five nodes: two sources, each with one message to its own "
            "destination, and a relay. Use --family cooperation"
        )
    return [*(name for name in names if name not in ends), *ends]


FAMILY = Family(lambda network, depth: paper_bounds(network))
