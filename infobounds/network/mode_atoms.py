"""What genie bounds and their certificates agree on, where some nodes are half-duplex."""

from __future__ import annotations

from infobounds.network.model import Network
from infobounds.network.modes import Mode, modes_of

MAX_GENIE_MODES = 32


def genie_modes(network: Network) -> list[Mode]:
    """All modes, unless they are too many."""
    if (count := 2 ** len(network.half_duplex)) > MAX_GENIE_MODES:
        raise network.place.limit(
            f"{len(network.half_duplex)} half-duplex nodes have {count:,} modes; the limit for "
            f"genie bounds is {MAX_GENIE_MODES}. Use --family cooperation"
        )
    return modes_of(network)


def heard_atom(output: str, node: str) -> str:
    """The name of the atom that is an output in the uses in which a node listens, and else 0."""
    return f"{output} at {node}"
