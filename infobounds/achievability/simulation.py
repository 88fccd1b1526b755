"""Running schemes on random symbols, with each node in its own box."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from infobounds.achievability.knowledge import Knowledge
from infobounds.achievability.scheme import Scheme
from infobounds.achievability.unrolled import Unrolled, unroll
from infobounds.checking.schemes.stationary import StationaryScheme
from infobounds.network.model import Node
from infobounds.reading.arguments import checks_types
from infobounds.support.errors import LimitError

MAX_LEVEL_USES = 2 * 10**7

_NUMBER = -1  # the key under which an equation holds its value


@dataclass(frozen=True)
class Simulation:
    """What a run delivered.

    Attributes:
        uses: Channel uses.
        bits: Each message's symbols.
        errors: Symbols that were decoded wrongly, or not at all.

    Examples:
        >>> run = ldmodels.plan(ldmodels.butterfly(), (2, 2), blocks=100).simulate()
        >>> run.uses, run.bits, run.errors
        (102, (200, 200), 0)
    """

    uses: int
    bits: tuple[int, ...]
    errors: int

    def __bool__(self) -> bool:
        return not self.errors

    def to_dict(self) -> dict[str, Any]:
        return {"uses": self.uses, "bits": list(self.bits), "errors": self.errors}


class _Station:
    """A node. It holds the public layout, its own messages and what it has heard, and no more."""

    def __init__(self, run: Unrolled, node: Node, own: Mapping[int, int]) -> None:
        self._run, self._node, self._own = run, node, own
        self._sends = run.network.sent_by(node)
        self._decodes = any(node.name in m.destinations for m in run.network.messages)
        self._history: list[list[list[int]]] = []
        self._knowledge = self._fresh_knowledge(backwards=False)

    def transmit(self, use: int) -> dict[str, list[int]]:
        return {
            name: [known.get(_NUMBER, 0) for known in self._run.encode(self._knowledge, name, use)]
            for name in self._sends
        }

    def receive(self, use: int, signals: Mapping[str, list[int]]) -> None:
        heard = [signals[name] for name in self._run.heard(self._node, use)]
        if self._sends:
            self._learn(self._knowledge, use, heard)
        if self._decodes:
            self._history.append(heard)

    def decode(self, keys: Sequence[int]) -> list[int | None]:
        """Backward decoding: from the last use to the first, cancelling what is already known."""
        knowledge = self._fresh_knowledge(backwards=True)
        for use in reversed(range(len(self._history))):
            self._learn(knowledge, use, self._history[use])
        decoded = (knowledge.express({key: 1}) for key in keys)
        return [None if known is None else known.get(_NUMBER, 0) for known in decoded]

    def _fresh_knowledge(self, backwards: bool) -> Knowledge:
        knowledge = Knowledge(self._run.wiring.field, backwards)
        for key, value in self._own.items():
            knowledge.learn({key: 1}, _NUMBER, value)
        return knowledge

    def _learn(self, knowledge: Knowledge, use: int, heard: list[list[int]]) -> None:
        for name, values in zip(self._run.heard(self._node, use), heard):
            for symbols, value in zip(self._run.levels(name, use), values):
                if symbols:
                    knowledge.learn(symbols, _NUMBER, value)


@checks_types
def simulate(
    phases: Sequence[tuple[Scheme | StationaryScheme, int]],
    *,
    seed: int = 0,
    trace: Callable[[str], None] | None = None,
) -> Simulation:
    """Run schemes on random symbols, through the channel, and decode at each destination.

    Args:
        phases: Pairs of a scheme and its number of blocks, which run in turn.
        seed: For the messages.
        trace: Is called with a line for each level.

    Examples:
        >>> infobounds.simulate([(infobounds.achieve("relay", [2]).scheme, 1000)])
        Simulation(uses=1001, bits=(2000,), errors=0)
    """
    runs = [
        scheme.unrolled(blocks) if isinstance(scheme, Scheme) else unroll(scheme, blocks)
        for scheme, blocks in phases
    ]
    if sum(run.uses * (sum(run.wiring.widths.values()) + 10) for run in runs) > MAX_LEVEL_USES:
        raise LimitError(f"--blocks times levels is past the limit of {MAX_LEVEL_USES:,}")
    rng, uses, errors = random.Random(seed), 0, 0
    for run in runs:
        errors += _errors(run, rng, uses, trace)
        uses += run.uses
    bits = (sum(len(run.keys(rate)) for run in runs) for rate in runs[0].network.rates)
    return Simulation(uses, tuple(bits), errors)


def _errors(
    run: Unrolled, rng: random.Random, first_use: int, trace: Callable[[str], None] | None
) -> int:
    network, field = run.network, run.wiring.field
    messages = {
        m: {key: rng.randrange(field) for key in run.keys(m.name)} for m in network.messages
    }
    stations = {}
    for node in network.nodes:
        own = {
            k: v
            for m, symbols in messages.items()
            if m.name in network.known_by(node)
            for k, v in symbols.items()
        }
        stations[node.name] = _Station(run, node, own)
    for use in range(run.uses):
        signals = {k: v for station in stations.values() for k, v in station.transmit(use).items()}
        for name, levels in run.wiring.taps.items():
            signals[name] = [sum(c * signals[x][i] for c, x, i in taps) % field for taps in levels]
        for station in stations.values():
            station.receive(use, signals)
        if trace:
            for line in _trace_lines(run, use, first_use, signals):
                trace(line)
    return sum(
        decoded != sent
        for message, symbols in messages.items()
        for name in message.destinations
        for decoded, sent in zip(stations[name].decode(list(symbols)), symbols.values())
    )


def _trace_lines(
    run: Unrolled, use: int, first_use: int, signals: Mapping[str, list[int]]
) -> Iterator[str]:
    yield f"use {first_use + use}"
    for name, values in signals.items():
        for index, (symbols, value) in enumerate(zip(run.levels(name, use), values)):
            if symbols:
                yield f"  {name}[{index}] = {value}  {run.describe(symbols)}"
