"""Bounds as symbols. Sets of nodes, signals, messages and links are bit masks in file order."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeVar

from infobounds.maths.information.chain_bound import ChainBound, Information
from infobounds.maths.rationals import Vector
from infobounds.network.model import Network

# The forms that a family's bounds can take: a list of `Bound`, or a program over block entropies.
CHAINS, ENTROPIES = "chains", "entropies"

_Item = TypeVar("_Item")


class Term(NamedTuple):
    """I(the other inputs; new outputs | old outputs, known inputs)."""

    new: int
    old: int
    known: int


class Bound(NamedTuple):
    """The sum of the messages' rates is at most the terms plus the links' capacities."""

    chain: tuple[int, ...]
    messages: int
    terms: tuple[Term, ...]
    links: int
    label: str = ""


def members(mask: int, items: Sequence[_Item]) -> tuple[_Item, ...]:
    return tuple(item for index, item in enumerate(items) if mask >> index & 1)


def mask_of(chosen: Iterable[str], names: Sequence[str]) -> int:
    return sum(1 << names.index(name) for name in set(chosen))


def rate_weights(messages: int, rate_count: int) -> Vector:
    return tuple(Fraction(messages >> index & 1) for index in range(rate_count))


def named(bound: Bound, network: Network) -> ChainBound:
    inputs, outputs = network.inputs, network.outputs
    terms = tuple(
        Information(
            members(~term.known, inputs),
            members(term.new, outputs),
            members(term.old, outputs) + members(term.known, inputs),
        )
        for term in bound.terms
    )
    nodes = [node.name for node in network.nodes]
    return ChainBound(
        rates=members(bound.messages, network.rates),
        terms=terms,
        links=tuple(link.name for link in members(bound.links, network.links)),
        chain=tuple(members(each, nodes) for each in bound.chain),
        label=bound.label,
    )
