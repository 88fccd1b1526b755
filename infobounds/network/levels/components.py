"""A linear network as independent channels, side by side between the same nodes.

Join each input level to the heard output levels that it reaches: the connected parts are the
components. Gains move whole runs of levels alike, so a run stands for all its levels, and the work
does not grow with the gains. Each link is a component of one level.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from infobounds.maths.expressions.exact import evaluate
from infobounds.network.levels.base_network import BaseNetwork, StripRun
from infobounds.network.levels.middles import Middle, Strip, Winding
from infobounds.network.levels.runs import Level, Taps, Wire, connected, run_by_run
from infobounds.network.levels.shapes import OutputLevel, Shape
from infobounds.network.levels.wiring import wiring_of
from infobounds.network.linear_channel import LinearChannel
from infobounds.network.model import Network
from infobounds.network.modes import Mode


class Component(NamedTuple):
    """`count` alike channels a use. The first is on these levels, and each next is one lower."""

    shape: Shape
    inputs: tuple[Level, ...]
    outputs: tuple[Level, ...]
    count: Fraction | int  # type: ignore[assignment]  # only a link's can be fractional


class Seat(NamedTuple):
    """One of a component's alike channels."""

    component: int
    offset: int


class Decomposition:
    """`widths` has each signal's levels, and `stock` how many components a use each shape has.

    With `sending`, it is the network in that mode. Without, half-duplex nodes count as full-duplex.
    With a `middle`, the long components are not in `stock`. They are `strips`, each with `loops`.
    """

    def __init__(
        self,
        network: Network,
        purpose: str = "a scheme",
        sending: Mode | None = None,
        middle: Middle | None = None,
    ) -> None:
        self._by_mode: dict[Mode, Decomposition] = {}
        listening = () if sending is None else set(network.half_duplex) - sending
        self.network, channel = network, network.linear_channel(purpose)
        self.field = channel.field
        self.middle = middle
        self.loops = middle.loops if middle else 0
        self.winding: Winding | None = None
        self.strip_runs: list[StripRun] = []
        self.strips: dict[Strip, int] = {}
        self._senders = {
            signal: node.name
            for node in network.nodes
            if node.name not in listening
            for signal in node.sends
        }
        self._hearers: dict[str, tuple[str, ...]] = {}
        for node in network.nodes:
            for signal in () if node.name in (sending or ()) else node.hears:
                self._hearers[signal] = (*self._hearers.get(signal, ()), node.name)
        base = None
        if channel.shifts is None:
            self.wires: dict[Wire, int] = {}
            self.widths = dict(wiring_of(network).widths)
            taps, lengths = self._level_by_level(), dict[Level, int]()
        else:
            levels = channel.levels(network.parameters)
            self.wires = self._find_wires(channel, levels)
            self.widths = dict.fromkeys([*channel.inputs, *channel.outputs], levels)
            if middle:
                base = BaseNetwork(self.wires, middle, self._senders, levels)
                self.wires, self.winding = base.wires, base.winding
            taps, lengths = run_by_run(self.wires, base.more_cuts if base else (), network.place)
        self.components = [self._component(group, taps, lengths) for group in connected(taps)]
        if base:
            self._put_back(base)
        for link, capacity in zip(network.links, network.capacities()):
            self.widths[link.name], top = math.ceil(capacity), ((link.name, 0),)
            if capacity:
                pipe = Shape((link.sender,), (OutputLevel(link.receivers, ((0, 1),)),))
                self.components.append(Component(pipe, top, top, capacity))
        self.stock: dict[Shape, Fraction | int] = {}
        for component in self.components:
            self.stock[component.shape] = self.stock.get(component.shape, 0) + component.count

    @property
    def has_whole_strips(self) -> bool:
        """Whether the levels near the middle's cut make one strip for each level of a turn."""
        return self.middle is None or sum(self.strips.values()) == self.middle.turn

    @property
    def longest(self) -> float:
        """The most input levels in a component. A strip counts as endless."""
        if self.strips:
            return math.inf
        return max((len(shape.senders) for shape in self.stock), default=0)

    def in_mode(self, sending: Mode) -> Decomposition:
        if not self.network.half_duplex:
            return self
        if sending not in self._by_mode:
            self._by_mode[sending] = Decomposition(self.network, sending=sending)
        return self._by_mode[sending]

    def stock_under(self, schedule: Mapping[Mode, Fraction]) -> dict[Shape, Fraction | int]:
        """How many components of each shape an average use has."""
        if not self.network.half_duplex:
            return self.stock
        total: dict[Shape, Fraction | int] = {}
        for mode, share in schedule.items():
            for shape, count in self.in_mode(mode).stock.items() if share else ():
                total[shape] = total.get(shape, 0) + share * count
        return total

    def seat_of(self, level: Level) -> Seat | None:
        """None for an input level that nobody hears, or an output level that is always 0."""
        starts = self._starts.get(level[0], [])
        if position := bisect_right(starts, (level[1], len(self.components))):
            first, index = starts[position - 1]
            if level[1] - first < self.components[index].count:
                return Seat(index, level[1] - first)
        return None

    def levels_at(self, seat: Seat) -> tuple[list[Level], list[Level]]:
        """The input and the output levels of one channel, in its shape's order."""
        component = self.components[seat.component]
        return (
            [(signal, level + seat.offset) for signal, level in component.inputs],
            [(signal, level + seat.offset) for signal, level in component.outputs],
        )

    @cached_property
    def _starts(self) -> dict[str, list[tuple[int, int]]]:
        starts: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for index, component in enumerate(self.components):
            for signal, level in {*component.inputs, *component.outputs}:
                starts[signal].append((level, index))
        return {signal: sorted(entries) for signal, entries in starts.items()}

    def _find_wires(self, channel: LinearChannel, levels: int) -> dict[Wire, int]:
        """Each wire's coefficient. Terms of equal gain add up, and may cancel."""
        assert channel.shifts is not None
        wires: dict[Wire, int] = defaultdict(int)
        for output in self._hearers:
            for coefficient, source, expression in channel.shifts[output]:
                gain = int(evaluate(expression, self.network.parameters))
                if gain and source in self._senders:
                    wires[Wire(source, output, gain, levels - gain)] += coefficient
        return {wire: total % self.field for wire, total in wires.items() if total % self.field}

    def _put_back(self, base: BaseNetwork) -> None:
        """Tell the strips from the other components, and give all their real levels."""
        short = []
        for shape, inputs, outputs, count in self.components:
            if run := base.strip_run(shape, inputs, outputs, int(count)):
                self.strip_runs.append(run)
                self.strips[run.strip] = self.strips.get(run.strip, 0) + run.copies
            else:
                inputs, outputs = tuple(map(base.real, inputs)), tuple(map(base.real, outputs))
                short.append(Component(shape, inputs, outputs, count))
        self.components = short

    def _level_by_level(self) -> Taps:
        taps = wiring_of(self.network).taps
        sums = {
            (output, level): {(x, index): c for c, x, index in level_taps if x in self._senders}
            for output in self._hearers
            for level, level_taps in enumerate(taps[output])
        }
        return {level: terms for level, terms in sums.items() if terms}

    def _component(
        self, outputs: list[Level], taps: Taps, lengths: Mapping[Level, int]
    ) -> Component:
        inputs = sorted({level for output in outputs for level in taps[output]})
        position = {level: index for index, level in enumerate(inputs)}
        heard = (
            OutputLevel(
                self._hearers[output[0]],
                tuple(sorted((position[level], factor) for level, factor in taps[output].items())),
            )
            for output in outputs
        )
        shape = Shape(tuple(self._senders[signal] for signal, _ in inputs), tuple(heard))
        return Component(shape, tuple(inputs), tuple(outputs), lengths.get(inputs[0], 1))


class LooseComponents(Decomposition):
    """So many components of each shape, on no levels in particular: enough to pack schemes into."""

    def __init__(self, network: Network, stock: Mapping[Shape, Fraction | int]) -> None:
        self.network, self.stock = network, dict(stock)
        self.middle, self.loops, self.strips = None, 0, {}
