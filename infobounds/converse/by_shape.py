"""Chain bounds on single components. Ranks add up, so these give the bounds on any sum of them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from infobounds.maths.information.chain_bound import ChainBound
from infobounds.network.levels.shapes import Shape, heard_rank
from infobounds.network.model import Network

_Sides = tuple[frozenset[str], frozenset[str]]  # the nodes that hear, and those that are known


class ShapeBounds:
    """`weights` has a row for each bound, with 1 for each rate that it counts."""

    def __init__(self, network: Network, bounds: Sequence[ChainBound]) -> None:
        self._field = network.linear_channel("a scheme").field
        self.weights = [tuple(int(rate in each.rates) for rate in network.rates) for each in bounds]
        # Many chains share a term, so each rank is taken once. A term is two places in `_ranked`.
        self._ranked: dict[_Sides, int] = {}
        self._terms = [list(self._places(each.chain)) for each in bounds]
        self._values: dict[Shape, list[int]] = {}

    def _places(self, chain: Sequence[Sequence[str]]) -> Iterator[tuple[int, int]]:
        for smaller, larger in pairwise([frozenset[str](), *map(frozenset, chain)]):
            added = self._ranked.setdefault((larger, larger), len(self._ranked))
            yield added, self._ranked.setdefault((smaller, larger), len(self._ranked))

    def values(self, shape: Shape) -> list[int]:
        """Each bound's value on one component. On a link that is 1 if the link enters the chain."""
        if shape not in self._values:
            senders = frozenset(shape.senders)
            hearers = frozenset(node for output in shape.outputs for node in output.hearers)
            ranks = [
                heard_rank(shape, self._field, hearing & hearers, known & senders)
                for hearing, known in self._ranked
            ]
            self._values[shape] = [
                sum([ranks[added] - ranks[taken] for added, taken in terms])
                for terms in self._terms
            ]
        return self._values[shape]
