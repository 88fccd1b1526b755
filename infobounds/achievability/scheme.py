"""Block-Markov schemes: say what each input carries, and the encoders are worked out."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from infobounds.achievability.knowledge import Knowledge
from infobounds.achievability.signal import Mix, Signal, mixed
from infobounds.checking.codes.linear_code import Level, LinearCode, Part
from infobounds.maths.rationals import weighted_sum
from infobounds.network.model import Network, Node
from infobounds.network.wiring import wiring_of
from infobounds.support.errors import InputError, LimitError, quoted, unknown
from infobounds.support.frozen import FrozenMap

MAX_CODE_BLOCKS = 1000  # a relay's sums can reach back to the first use, so size is quadratic


def require_blocks(blocks: int) -> None:
    if isinstance(blocks, bool) or not isinstance(blocks, int) or blocks < 1:
        raise InputError(f"--blocks is 1 or more, not {quoted(blocks)}")


class Lane(NamedTuple):
    """One level of a stream: a symbol of one message in each block."""

    rate: str
    name: str


class Scheme:
    """A scheme for a linear network at fixed gains, the same in every block.

    Streams are silent before the first block and after the last, which gives the start-up and
    the flush.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        self._wiring = wiring_of(network)
        self._lanes: list[Lane] = []
        self._sent: dict[str, Signal] = {}

    def stream(self, rate: str, width: int, name: str = "") -> Signal:
        """`width` new symbols of a message in each block. `name` labels them in traces."""
        if rate not in self.network.rates:
            raise InputError(unknown("message", rate, self.network.rates))
        first, name = len(self._lanes), name or f"u{len(self._lanes)}"
        self._lanes += [Lane(rate, f"{name}.{i}" if width > 1 else name) for i in range(width)]
        return Signal(tuple({(first + index, 0): 1} for index in range(width)))

    def send(self, signal: str, *parts: Signal) -> None:
        """Stack the parts on an input or a link, from its top level down."""
        if signal not in self._wiring.senders:
            raise InputError(unknown("input or link", signal, self._wiring.senders))
        stack, width = Signal.stack(*parts), self._wiring.widths[signal]
        if len(stack) > width:
            raise InputError(f"{len(stack)} levels do not fit on {signal}, which has {width}")
        self._sent[signal] = stack

    def unrolled(self, blocks: int) -> Unrolled:
        return Unrolled(self.network, tuple(self._lanes), self._sent, blocks)

    def code(self, blocks: int) -> LinearCode:
        """The code that runs the scheme for this many blocks, start-up and flush included."""
        return _CodeWriter(self.unrolled(blocks)).code()


class Unrolled:
    """A scheme over a number of blocks. Symbol `block * len(lanes) + lane` has that key."""

    def __init__(
        self, network: Network, lanes: tuple[Lane, ...], sent: Mapping[str, Signal], blocks: int
    ) -> None:
        require_blocks(blocks)
        self.network, self.wiring = network, wiring_of(network)
        self.lanes, self.blocks = lanes, blocks
        mixes = {
            name: (sent.get(name, Signal()) + Signal.zeros(self.wiring.widths[name])).levels
            for name in self.wiring.senders
        }
        for name, levels in self.wiring.taps.items():
            mixes[name] = tuple(mixed((c, mixes[x][i]) for c, x, i in taps) for taps in levels)
        self._mixes = {name: list(map(self._reduced, levels)) for name, levels in mixes.items()}
        delays = [delay for levels in self._mixes.values() for mix in levels for _, delay, _ in mix]
        self._lead = -min([0, *delays])
        self.uses = blocks + self._lead + max([0, *delays])

    def _reduced(self, mix: Mix) -> list[tuple[int, int, int]]:
        field = self.wiring.field
        return [(lane, delay, c % field) for (lane, delay), c in mix.items() if c % field]

    def levels(self, signal: str, use: int) -> list[dict[int, int]]:
        """Each level's sum of message symbols in this use. The layout is public; values are not."""
        block, count, blocks = use - self._lead, len(self.lanes), self.blocks
        return [
            {(block - d) * count + lane: c for lane, d, c in mix if 0 <= block - d < blocks}
            if mix else {}
            for mix in self._mixes[signal]
        ]  # fmt: skip

    def keys(self, rate: str) -> list[int]:
        """A message's symbols, block by block."""
        own = [index for index, lane in enumerate(self.lanes) if lane.rate == rate]
        return [block * len(self.lanes) + lane for block in range(self.blocks) for lane in own]

    def describe(self, symbols: Mapping[int, int]) -> str:
        places = (divmod(key, len(self.lanes)) for key in symbols)
        names = (f"{self.lanes[lane].name}({block + 1})" for block, lane in places)
        return weighted_sum(symbols.values(), names)

    def encode(self, knowledge: Knowledge, signal: str, use: int) -> list[dict[int, int]]:
        """Each level that the signal's sender must send now, in terms of what it knows."""
        result = []
        for index, symbols in enumerate(self.levels(signal, use)):
            known = knowledge.express(symbols) if symbols else symbols
            if known is None:
                raise InputError(
                    f"node {self.wiring.senders[signal].name} cannot know "
                    f"{self.describe(symbols)} in use {use}, for level {index} of {signal}"
                )
            result.append(known)
        return result


class _CodeWriter:
    def __init__(self, run: Unrolled) -> None:
        if run.blocks > MAX_CODE_BLOCKS:
            raise LimitError(f"a code is written out for at most {MAX_CODE_BLOCKS:,} blocks")
        self._run = run
        self._sources: list[tuple[str, int | None, int]] = []  # key -1 - i stands for entry i

    def code(self) -> LinearCode:
        run, network = self._run, self._run.network
        send = {name: rows for node in network.nodes for name, rows in self._encoder(node).items()}
        symbols = {rate: len(run.keys(rate)) for rate in network.rates}
        return LinearCode(run.uses, FrozenMap(symbols), FrozenMap(send), network.parameters)

    def _encoder(self, node: Node) -> dict[str, tuple[tuple[Level, ...], ...]]:
        run, network, sources = self._run, self._run.network, self._sources
        send: dict[str, list[tuple[Level, ...]]] = {name: [] for name in network.sent_by(node)}
        knowledge, heard = Knowledge(run.wiring.field), network.heard_by(node)

        def learn(symbols: Mapping[int, int], name: str, use: int | None, index: int) -> None:
            sources.append((name, use, index))
            knowledge.learn(symbols, -len(sources), 1)

        def parts(known: Mapping[int, int]) -> Level:
            return tuple(Part(c, *sources[-1 - key]) for key, c in known.items()) if known else ()

        for message in network.messages:
            if message.source == node.name:
                for index, key in enumerate(run.keys(message.name)):
                    learn({key: 1}, message.name, None, index)
        for use in range(run.uses if send else 0):
            for name, rows in send.items():
                rows.append(tuple(map(parts, run.encode(knowledge, name, use))))
            for name in heard:
                for index, symbols in enumerate(run.levels(name, use)):
                    if symbols:
                        learn(symbols, name, use, index)
        return {name: tuple(rows) for name, rows in send.items()}
