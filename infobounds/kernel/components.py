"""The channel as independent components, whose counts are linear on a cell.

A wire takes the top levels of an input to the lowest levels of an output. Where a wire begins or
ends, a new run of levels begins, and every wire carries such a break to its other end. Then whole
runs move alike, and one level stands for each run.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Generic, NamedTuple, TypeVar

from .cells import Amount
from .channel import Channel, Column
from .document import Entry, TooLarge, require, tick
from .network import Mode, Network

Name = TypeVar("Name", bound=Hashable)  # of a level

MAX_RUNS = 40_000

# An input's levels count down from 0 at its top. An output's count down to -1, just over its floor.
Level = tuple[Column, Amount]


class Output(NamedTuple, Generic[Name]):
    hearers: frozenset[str]
    taps: frozenset[tuple[Name, int]]  # each an input level, and its coefficient


class Shape(NamedTuple):
    """Who sends each input level, and who hears which sum of them. Levels are numbered from 0."""

    senders: tuple[str, ...]
    outputs: tuple[Output[int], ...]

    def levels(self) -> Levels[int]:
        return Levels(dict(enumerate(self.senders)), dict(enumerate(self.outputs)))


class Levels(NamedTuple, Generic[Name]):
    """A small channel whose levels have any names."""

    senders: Mapping[Name, str]
    outputs: Mapping[Name, Output[Name]]


class Placement(NamedTuple, Generic[Name]):
    """A piece, and the level that each of its inputs and outputs takes."""

    piece: Shape
    inputs: Sequence[Name]
    outputs: Sequence[Name]


def read_shape(entry: Entry, network: Network) -> Shape:
    listed = entry.only("senders", "outputs")["senders"].elements()
    senders = tuple(each.choice(network.nodes, "node") for each in listed)
    outputs = []
    for output in entry["outputs"].elements():
        hearers, terms = output.elements(2)
        taps: dict[int, int] = {}
        for term in terms.elements():
            level, coefficient = term.elements(2)
            if level.whole(0, len(senders) - 1) in taps:
                raise term.error("an input level is listed twice")
            taps[level.whole()] = coefficient.whole(1, network.field - 1)
        outputs.append(Output(hearers.choices(network.nodes, "node"), frozenset(taps.items())))
    return Shape(senders, tuple(outputs))


def require_fit(placements: Sequence[Placement[Name]], channel: Levels[Name]) -> None:
    """With every other input level silent, each piece must be a channel of its own."""
    taken = [level for placement in placements for level in placement.inputs]
    active = set(taken)
    require(len(active) == len(taken), "two pieces take the same input level")
    for piece, inputs, outputs in placements:
        senders = tuple(channel.senders.get(level) for level in inputs)
        require(senders == piece.senders, "a piece takes an input level that its node lacks")
        for wanted, level in zip(piece.outputs, outputs):
            found = channel.outputs.get(level, Output(frozenset(), frozenset()))
            require(wanted.hearers <= found.hearers, "a node does not hear a level of its piece")
            expected = {(inputs[tap], factor) for tap, factor in wanted.taps}
            arriving = {(tap, factor) for tap, factor in found.taps if tap in active}
            require(arriving == expected, "an output level has another sum than its piece has")


class Wire(NamedTuple):
    """Level l of the input, for 0 <= l < gain, arrives on level l - gain of the output."""

    input: Column
    output: Column
    gain: Amount
    coefficient: int


class Component(NamedTuple):
    """`copies` alike channels. The first is on these levels, and each next one is a level lower."""

    taps: dict[Level, dict[Level, int]]  # for each output level, its input levels' coefficients
    copies: Amount

    def inputs(self) -> list[Level]:
        return sorted({level for taps in self.taps.values() for level in taps})

    def shape(self, network: Network, mode: Mode) -> Shape:
        """Levels are numbered in the order of their signals' names, and then from the top."""
        inputs = self.inputs()
        number = {level: index for index, level in enumerate(inputs)}
        outputs = []
        for level in sorted(self.taps):
            taps = frozenset((number[tap], factor) for tap, factor in self.taps[level].items())
            outputs.append(Output(hearers(network, level[0][0], mode), taps))
        return Shape(tuple(network.senders[name] for (name, _), _ in inputs), tuple(outputs))


def hearers(network: Network, output: str, mode: Mode) -> frozenset[str]:
    return frozenset(name for name, node in network.nodes.items() if output in node.hears) - mode


def find_wires(channel: Channel, mode: Mode) -> list[Wire]:
    """The wires from the inputs that are not silent to the outputs that are heard."""
    network = channel.network
    silent = network.silent_inputs(mode)
    wires = []
    for output in network.outputs:
        if not hearers(network, output, mode):
            continue
        for index, row in enumerate(channel.output_rows(output)):
            for column, terms in row.items():
                for gain, coefficient in terms.items():
                    if column[0] not in silent and channel.cell.zero < gain:
                        wires.append(Wire(column, (output, index), gain, coefficient))
    return wires


def find_components(wires: Sequence[Wire], more_breaks: Iterable[Level] = ()) -> list[Component]:
    breaks: dict[Column, list[Amount]] = defaultdict(list)
    for column, level in _breaks(wires, more_breaks):
        breaks[column].append(level)
    taps: dict[Level, dict[Level, int]] = defaultdict(dict)
    lengths: dict[Level, Amount] = {}
    for wire in wires:
        breaks[wire.input].sort()
        for first, end in pairwise(breaks[wire.input]):
            if first < wire.gain:
                taps[wire.output, first - wire.gain][wire.input, first] = wire.coefficient
                lengths[wire.input, first] = end - first
    components = []
    for outputs in _connected(taps):
        some_input = next(iter(taps[outputs[0]]))
        components.append(Component({level: taps[level] for level in outputs}, lengths[some_input]))
    return components


def _breaks(wires: Sequence[Wire], more: Iterable[Level]) -> set[Level]:
    """The levels at which runs begin."""
    stretches: dict[Column, list[tuple[Amount, Amount, Column, Amount]]] = defaultdict(list)
    found = set(more)
    for source, target, gain, _ in wires:
        zero = gain.cell.zero
        stretches[source].append((zero, gain, target, zero - gain))
        stretches[target].append((zero - gain, zero, source, gain))
        found |= {(source, zero), (source, gain), (target, zero - gain), (target, zero)}
    waiting = list(found)
    while waiting:
        tick()
        column, level = waiting.pop()
        for first, end, other, shift in stretches[column]:
            if first < level < end and (moved := (other, level + shift)) not in found:
                found.add(moved)
                waiting.append(moved)
        if len(found) > MAX_RUNS:
            raise TooLarge(f"the levels fall into more than the limit of {MAX_RUNS:,} runs")
    return found


def _connected(taps: dict[Level, dict[Level, int]]) -> Iterator[list[Level]]:
    """The output levels, in groups that share no input level."""
    reaches: dict[Level, list[Level]] = defaultdict(list)
    for output, inputs in taps.items():
        for level in inputs:
            reaches[level].append(output)
    seen: set[Level] = set()
    for start in taps:
        if start in seen:
            continue
        seen.add(start)
        group = [start]
        for output in group:
            for level in taps[output]:
                group += [other for other in reaches[level] if other not in seen]
                seen.update(reaches[level])
        yield group
