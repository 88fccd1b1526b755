"""What a family of bounds declares, and how one is looked up."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

from infobounds.converse.families.table import FAMILIES
from infobounds.converse.terms import CHAINS, Bound
from infobounds.network.model import Network
from infobounds.support.errors import InputError, quoted, unknown


@dataclass(frozen=True)
class Family:
    """`bounds` makes the inequalities from a network's topology, given the depth.

    `form` says which engines can solve them. `depth` is the default, which only a family that
    `takes_depth` lets the user change.
    """

    bounds: Callable[[Network, int | None], list[Bound]]
    form: str = CHAINS
    depth: int | None = None
    takes_depth: bool = False
    takes_atoms: bool = False


def family_named(name: str, depth: int | None = None, form: str | None = None) -> Family:
    """The family, if it goes with this depth. With `form`, only such families are known."""
    if not isinstance(name, str) or name not in FAMILIES or form not in (None, _load(name).form):
        known = families_that(lambda family: form in (None, family.form))
        raise InputError(unknown("family", str(name), known))
    family = _load(name)
    if depth is None:
        return family
    if isinstance(depth, bool) or not isinstance(depth, int) or depth < 1:
        raise InputError(f"--depth is 1 or more, not {quoted(depth)}")
    if not family.takes_depth and depth != family.depth:
        takers = " or ".join(families_that(lambda family: family.takes_depth))
        raise InputError(f"--depth goes with --family {takers}, not with {name}")
    return family


def families_that(holds: Callable[[Family], bool]) -> list[str]:
    return [name for name in FAMILIES if holds(_load(name))]


def chains_of(network: Network, name: str, depth: int | None = None) -> list[Bound]:
    """The bounds of a family of chains."""
    family = family_named(name, depth, CHAINS)
    return family.bounds(network, depth or family.depth)


def family_bounds(network: Network, name: str, depth: int | None = None) -> list[Bound]:
    """The same, for a job that takes their terms as they stand."""
    network.require_full_duplex()
    return chains_of(network, name, depth)


def _load(name: str) -> Family:
    family: Family = import_module(FAMILIES[name]).FAMILY
    return family
