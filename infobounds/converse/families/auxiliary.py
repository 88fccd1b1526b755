"""Cooperation bounds, and for pairs of nested cuts the bounds with an auxiliary variable."""

from __future__ import annotations

from collections.abc import Iterator

from infobounds.converse.chains import chain_bounds
from infobounds.converse.families.family import Family
from infobounds.converse.terms import AUXILIARY, Bound
from infobounds.maths.bitsets import is_subset
from infobounds.network.model import Network
from infobounds.support.defaults import DEFAULT_DEPTH


def auxiliary_chains(bounds: list[Bound]) -> Iterator[Bound]:
    """Pairs of cuts in which the smaller hears an unknown input and the larger counts more."""
    cuts = [bound for bound in bounds if len(bound.chain) == 1]
    for small in (cut for cut in cuts if cut.terms):
        for large in cuts:
            if is_subset(*small.chain, *large.chain) and not is_subset(
                large.messages, small.messages
            ):
                messages, links = small.messages | large.messages, small.links | large.links
                yield Bound(small.chain + large.chain, messages, (), links, AUXILIARY)


def _bounds(network: Network, depth: int | None) -> list[Bound]:
    if network.model != "discrete":
        raise network.place.error("--family auxiliary needs a discrete network; use --family genie")
    ordinary = chain_bounds(network, DEFAULT_DEPTH)
    return [*ordinary, *auxiliary_chains(ordinary)]


FAMILY = Family(_bounds, AUXILIARY)
