"""Finding the distributions at which coding theorems reach farthest on a discrete network."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, cached_property
from itertools import islice, permutations

import numpy as np

from infobounds.achievability.noisy_theorems import by_theorem
from infobounds.achievability.theorems import CodingTheorem
from infobounds.converse.discrete.brackets import Brackets
from infobounds.converse.discrete.enumeration import EnumeratedChannel
from infobounds.converse.discrete.envelope import Envelope, Mixture
from infobounds.converse.discrete.newton import Newton
from infobounds.converse.discrete.program import Program, TermMatrix, one_thread
from infobounds.converse.discrete.time_sharing import TimeSharing
from infobounds.converse.senders import inputs_of
from infobounds.converse.terms import Bound, Term, rate_weights
from infobounds.maths.bitsets import (
    EMPTY,
    BitSet,
    InputSet,
    LinkSet,
    MessageSet,
    OutputSet,
    mask_of,
    members,
    set_of,
    singleton,
    subsets,
)
from infobounds.maths.rationals import Vector, json_number, json_numbers
from infobounds.network.discrete_channel import DiscreteChannel, costs_of
from infobounds.network.model import Message, Network, Node
from infobounds.network.modes import modes_of
from infobounds.network.tables import Floats
from infobounds.support.errors import LimitError

_MOST_ORDERS = 70
_MOST_JOINTLY_DECODED = 6


class TheoremSearch:
    """It computes from the channel alone. Every find is checked before it counts."""

    def __init__(self, network: Network, tolerance: float) -> None:
        self._network, self._tolerance = network, tolerance
        self._nodes = {node.name: node for node in network.nodes}
        self._relayed, self._envelope = cache(self._find_relayed), cache(self._find_envelope)

    def finds(self, weights: Vector) -> Iterator[CodingTheorem]:
        """The likeliest first, so that the caller may stop early. No weight is negative."""
        searches: list[Callable[[Vector], Iterator[CodingTheorem]]] = [self._one_message]
        if sum(map(bool, weights)) > 1 and not self._network.half_duplex:
            searches += [self._multiple_access, self._superposition]
        for search in searches:
            with suppress(LimitError):
                yield from search(weights)

    def _carried(self, messages: BitSet, senders: Collection[str], receiver: Node) -> Bound:
        """What reaches a receiver from some senders, given all other inputs."""
        network, terms = self._network, []
        heard = OutputSet(mask_of(receiver.hears, network.outputs))
        for index, mode in enumerate(modes_of(network)):
            active = (self._nodes[n] for n in senders if n in mode or n not in network.half_duplex)
            known = set(network.inputs).difference(*(node.sends for node in active))
            if receiver.name not in mode:
                terms.append(Term(heard, EMPTY, InputSet(mask_of(known, network.inputs)), index))
        links = enumerate(network.links)
        own = (i for i, link in links if link.sender in senders and receiver.name in link.receivers)
        return Bound((), MessageSet(messages), tuple(terms), LinkSet(set_of(own)))

    def _one_message(self, weights: Vector) -> Iterator[CodingTheorem]:
        network = self._network
        for message in (each for each, weight in zip(network.messages, weights) if weight):
            relays = _relays_by_hops(network, message)
            lists = (each for size in range(len(relays)) for each in permutations(relays, size + 1))
            for first in ((), relays, *islice(lists, _MOST_ORDERS)):
                yield self._relayed(message, tuple(dict.fromkeys((*first, *message.destinations))))

    def _find_relayed(self, message: Message, order: tuple[str, ...]) -> CodingTheorem:
        network = self._network
        own = singleton(network.messages.index(message))
        bounds = [
            self._carried(own, (*message.sources, *order[:index]), self._nodes[name])
            for index, name in enumerate(order)
        ]
        weights = rate_weights(own, len(network.rates))
        by_mode = Brackets(network, bounds, "newton", Newton, self._tolerance).masses(weights)
        slots = [
            ({"sending": sorted(mode)} if network.half_duplex else {})
            | {"masses": json_numbers(masses)}
            for mode, masses in by_mode.items()
        ]
        forwards = any(network.sent_by(self._nodes[name]) for name in order[:-1])
        evidence = {"message": message.name, "order": list(order), "slots": slots}
        return by_theorem(
            "decode-forward" if forwards else "channel coding", evidence, network, weights
        )

    @cached_property
    def _senders(self) -> dict[str, tuple[str, ...]]:
        """All of a message's sources send it, unless that would tie two codebooks together."""
        whole = {m.name: tuple(sorted(m.sources)) for m in self._network.messages}
        nodes = [name for group in set(whole.values()) for name in group]
        if len(nodes) == len(set(nodes)):
            return whole
        return {message.name: message.sources[:1] for message in self._network.messages}

    @cached_property
    def _sharing(self) -> TimeSharing:
        network, senders, bounds = self._network, self._senders, []
        if len(network.rates) > _MOST_JOINTLY_DECODED:
            raise LimitError("too many messages to decode at once")
        for node in network.nodes:
            lacked = mask_of(set(network.rates) - set(network.known_by(node)), network.rates)
            for wrong in subsets(lacked):
                if set(names := members(wrong, network.rates)) & set(network.wanted_by(node)):
                    bounds.append(
                        self._carried(wrong, {n for m in names for n in senders[m]}, node)
                    )
        encoders = list(dict.fromkeys(senders.values()))
        others = tuple(name for name in self._nodes if not any(name in each for each in encoders))
        program = Program(EnumeratedChannel(network, "cells"), bounds)
        return TimeSharing(program, [inputs_of(network, each) for each in (*encoders, others)])

    def _multiple_access(self, weights: Vector) -> Iterator[CodingTheorem]:
        with one_thread():
            shared, _ = self._sharing.search(weights, self._tolerance)
        slots = [
            {"share": json_number(share), "factors": [each[0].tolist() for each in point.factors]}
            for share, point in shared.mixture
        ]
        senders = {rate: list(nodes) for rate, nodes in self._senders.items()}
        yield by_theorem(
            "multiple access", {"senders": senders, "slots": slots}, self._network, weights
        )

    def _superposition(self, weights: Vector) -> Iterator[CodingTheorem]:
        network = self._network
        senders = {node.name for node in network.nodes if node.sends}
        shared = [
            (m, w) for m, w in zip(network.messages, weights) if w and senders <= {*m.sources}
        ]
        for (cloud, heavy), (satellite, light) in permutations(shared, 2):
            weak = [end for end in cloud.destinations if end not in satellite.destinations]
            if heavy >= light and weak and senders and not costs_of(network.channel):
                envelope = self._envelope(weak[0], satellite.destinations[0])
                with one_thread():
                    mixture = envelope.search(
                        float(light / heavy), self._tolerance / max(float(heavy), 1)
                    )
                joint = _few_rows(envelope, mixture, math.sqrt(self._tolerance) / 10).tolist()
                evidence = {"cloud": cloud.name, "satellite": satellite.name, "joint": joint}
                yield by_theorem("superposition", evidence, network, weights)

    def _find_envelope(self, *receivers: str) -> Envelope:
        channel = EnumeratedChannel(self._network, "cells")
        heard = (mask_of(self._nodes[name].hears, self._network.outputs) for name in receivers)
        weak, strong = (TermMatrix(channel, Term(OutputSet(each), EMPTY, EMPTY)) for each in heard)
        return Envelope(weak, strong, np.arange(channel.count))


def _relays_by_hops(network: Network, message: Message) -> tuple[str, ...]:
    """The nodes that send and that the message can reach, those nearest to its sources first."""
    channel, reached = network.channel, [n for n in network.nodes if n.name in message.sources]
    assert isinstance(channel, DiscreteChannel)
    signals: set[str] = set()
    for node in reached:
        signals.update(network.sent_by(node))
        for output in channel.order:
            if signals.intersection(channel.parents(output)):
                signals.add(output)
        reached += [
            n for n in network.nodes if n not in reached and signals & {*network.heard_by(n)}
        ]
    return tuple(n.name for n in reached[len(message.sources) :] if network.sent_by(n))


def _few_rows(envelope: Envelope, mixture: Mixture, nearness: float) -> Floats:
    """p(u, x) with about the same informations and few values of U, by Carathéodory's theorem."""
    from scipy.optimize import nnls

    likely = np.flatnonzero(mixture.shares > 1e-7 * mixture.shares.max())
    atoms, shares = mixture.atoms[likely], mixture.shares[likely]
    moments = np.vstack([atoms.T, *envelope.informations(atoms)])
    with suppress(RuntimeError):
        shares = nnls(moments, moments @ shares)[0]
    atoms, shares = atoms[shares > 0], shares[shares > 0]
    first_near = (abs(atoms[:, None] - atoms).max(axis=2) <= nearness).argmax(axis=1)
    rows: Floats = np.zeros(atoms.shape)
    np.add.at(rows, first_near, shares[:, None] * atoms)
    return rows[rows.any(axis=1)]


def routed(network: Network, point: Sequence[Fraction | float]) -> list[CodingTheorem]:
    """On links alone, flows that aim at a point of the outer region."""
    from infobounds.achievability.network_coding import by_network_coding

    if any(low != high for low, high in network.capacity_enclosures()):
        return []
    aim = tuple(
        Fraction(math.ceil(rate * 10**9), 10**9) if isinstance(rate, float) else rate
        for rate in point
    )
    return list(by_network_coding(network, [aim]))
