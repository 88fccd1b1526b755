"""The bound families by name."""

from __future__ import annotations

from infobounds.converse.chains import chain_bounds
from infobounds.converse.families.paper import paper_bounds
from infobounds.converse.terms import Bound, ChainBound, named
from infobounds.network.model import Network
from infobounds.support.defaults import CHAIN_FAMILIES, DEFAULT_DEPTH, FAMILIES
from infobounds.support.errors import InputError, quoted, unknown


def check_family(family: str, depth: int | None, known: tuple[str, ...] = FAMILIES) -> None:
    if family not in known:
        raise InputError(unknown("family", family, known))
    if depth is None:
        return
    if isinstance(depth, bool) or not isinstance(depth, int) or depth < 1:
        raise InputError(f"--depth is 1 or more, not {quoted(depth)}")
    if family != "cooperation" and (family, depth) != ("cutset", 1):
        raise InputError(f"--depth goes with --family cooperation, not with {family}")


def family_bounds(network: Network, family: str, depth: int | None = None) -> list[Bound]:
    check_family(family, depth, CHAIN_FAMILIES)
    if family == "paper":
        return paper_bounds(network)
    return chain_bounds(network, 1 if family == "cutset" else depth or DEFAULT_DEPTH)


def list_bounds(
    network: Network, *, family: str = "cooperation", depth: int | None = None
) -> tuple[ChainBound, ...]:
    """A family's inequalities in information terms, before any channel is looked at."""
    return tuple(named(bound, network) for bound in family_bounds(network, family, depth))
