"""The atoms whose joint entropies the program ranges over, and what determines what.

Sets of atoms are bit masks. Messages come first, then links, outputs, inputs and the rest.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from infobounds.converse.genie.signals import choose_signals
from infobounds.converse.terms import mask_of, members
from infobounds.maths.finite_fields.spans import Span
from infobounds.network.model import Network

MAX_ATOMS = 32
MAX_NODES = 10

# Ways in which some atoms determine others: ("decoding", node), ("encoding", node), or these two.
Rule = tuple[str, str]
CHANNEL, CAUSALITY = ("channel", ""), ("causality", "")


class Role(NamedTuple):
    name: str
    own: int
    sends: int
    hears: int
    decodes: int


class Atoms:
    def __init__(self, network: Network, extra: Sequence[str]) -> None:
        self.network = network
        space, rows, self.derived, stand_ins = choose_signals(network, extra)
        self._empty = Span(space)
        links = [link.name for link in network.links]
        self.names = (*network.rates, *links, *rows)
        if len(self.names) > MAX_ATOMS or len(network.nodes) > MAX_NODES:
            raise network.place.limit(
                f"--family genie has {len(self.names)} atoms and {len(network.nodes)} nodes here; "
                f"the limits are {MAX_ATOMS} atoms and {MAX_NODES} nodes. Use --family cooperation"
            )
        if len(set(self.names)) < len(self.names):
            raise network.place.error("a message or a signal has the name of an atom; rename it")
        self._rows = [rows.get(name, []) for name in self.names]
        capacities = dict(zip(links, network.capacities()))
        self._capacities = [capacities.get(name, Fraction(0)) for name in self.names]
        self.messages, self._links = mask_of(network.rates, self.names), mask_of(links, self.names)
        self._real_links = mask_of((name for name in links if capacities[name]), self.names)
        self.signals = (1 << len(self.names)) - 1 & ~self.messages
        self.roles = [
            Role(
                node.name,
                mask_of((m.name for m in network.messages if m.source == node.name), self.names),
                mask_of((stand_ins.get(name, name) for name in network.sent_by(node)), self.names),
                mask_of(network.heard_by(node), self.names),
                mask_of(
                    (m.name for m in network.messages if node.name in m.destinations), self.names
                ),
            )
            for node in network.nodes
        ]
        by_node = [(kind, role.name) for kind in ("decoding", "encoding") for role in self.roles]
        self.rules = [CAUSALITY, *by_node, CHANNEL]
        self._span, self._spanned = cache(self._find_span), cache(self._find_spanned)
        self.size, self.closure = cache(self._find_size), cache(self.closure_under)

    def _find_span(self, signals: int) -> Span:
        if not signals:
            return self._empty
        lowest = signals & -signals
        return self._span(signals ^ lowest).extended(self._rows[lowest.bit_length() - 1])

    def _find_size(self, atoms: int) -> Fraction | int:
        """The most entropy that the signals among these atoms can have in one channel use."""
        links = sum(members(atoms & self._links, self._capacities)) if atoms & self._links else 0
        return len(self._span(atoms & self.signals & ~self._links)) + links

    def _find_spanned(self, signals: int) -> int:
        span = self._span(signals & ~self._links)
        candidates = members(
            self.signals & ~self._real_links & ~signals, list(enumerate(self._rows))
        )
        return signals | sum(1 << i for i, rows in candidates if all(row in span for row in rows))

    def closure_under(self, atoms: int, rules: Collection[Rule] | None = None) -> int:
        """All that these atoms determine, by every rule or by the given ones."""
        before = -1
        while atoms != before:
            before = atoms
            if rules is None or CHANNEL in rules:
                atoms |= self._spanned(atoms & self.signals)
            for role in self.roles:
                if not (role.own | role.hears) & ~atoms:
                    atoms |= role.sends if rules is None or ("encoding", role.name) in rules else 0
                    atoms |= (
                        role.decodes if rules is None or ("decoding", role.name) in rules else 0
                    )
            if atoms == before and (rules is None or CAUSALITY in rules):
                atoms |= self._replayed(atoms)
        return atoms

    def _replayed(self, atoms: int) -> int:
        """The signals of the largest group of nodes that can be run, use by use, from the atoms."""
        group = [role for role in self.roles if not role.own & ~atoms]
        while group:
            sent = sum(role.sends for role in group)
            known = self._spanned(atoms & self.signals | sent)
            able = [role for role in group if not role.hears & ~known]
            if len(able) == len(group):
                return known
            group = able
        return 0

    def generators(self, closed: int) -> int:
        """Few atoms that determine a closed set; messages and outputs where there is a choice."""
        return self.fewest(closed, given=0)

    def fewest(self, added: int, given: int) -> int:
        """A part of `added` that, with `given`, determines as much. Later atoms go first."""
        closed = self.closure(given | added)
        for index in reversed(members(added, range(len(self.names)))):
            if self.closure(given | added & ~(1 << index)) == closed:
                added &= ~(1 << index)
        return added
