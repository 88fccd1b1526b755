"""A design on its least pieces: no level that it leaves silent, and none that it need not hear."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from infobounds.achievability.encoders import encoders
from infobounds.achievability.search.designs import Design, stream_spots
from infobounds.achievability.search.pieces.embedding import Graph
from infobounds.achievability.search.problem import Stream
from infobounds.achievability.signal import Mix, mixed
from infobounds.checking.schemes.parts import Spot
from infobounds.maths.finite_fields.spans import VectorSpace
from infobounds.network.levels.shapes import Shape, part_of, side_by_side
from infobounds.network.model import Network, Node


def on_least_pieces(design: Design, network: Network) -> Design:
    channel = side_by_side(design.pieces)
    sent = {level: row for level, row in enumerate(design.rows()) if row}
    while True:
        listeners: dict[int, list[str]] = {}
        remembered: set[int] = set()  # levels that their own senders tap
        for node in network.nodes:
            outputs, own_levels = _needs(node, design, channel, sent, network)
            remembered |= own_levels
            for output in outputs:
                listeners.setdefault(output, []).append(node.name)
        heard = {level for output in listeners for level, _ in channel.outputs[output].taps}
        if sent.keys() <= heard | remembered:
            break
        sent = {level: row for level, row in sent.items() if level in heard | remembered}
    hearers = {
        output: tuple(node for node in channel.outputs[output].hearers if node in listeners[output])
        for output in sorted(listeners)
    }
    return _in_connected_pieces(design, part_of(channel, list(sent), hearers), list(sent))


def _needs(
    node: Node, design: Design, channel: Shape, sent: Mapping[int, Mix], network: Network
) -> tuple[set[int], set[int]]:
    """The output levels that a node needs, and those of its own levels that its encoders tap."""
    field = design.field or network.linear_channel("a scheme").field
    heard: dict[int, Mix] = {}
    # A level with few terms needs few others to be silent, so those are tried first.
    for index, output in sorted(enumerate(channel.outputs), key=lambda item: len(item[1].taps)):
        if node.name in output.hearers:
            row = mixed(((c, sent[level]) for level, c in output.taps if level in sent), field)
            if row:
                heard[index] = row
    own = {Spot("x", 0, i): row for i, row in sent.items() if channel.senders[i] == node.name}
    if not (own or network.wanted_by(node)):
        return set(), set()
    streams = stream_spots(design, network)
    listed = {Spot("y", 0, index): row for index, row in heard.items()}
    taps = encoders(node.name, field, streams, network.known_by(node), own, listed).values()
    tapped = {tap.source for each in taps for tap in each if tap.source.use is not None}
    needed = {spot.position for spot in tapped if spot.name == "y"}
    decoder = _Decoder(node, streams, field, network)
    kept = dict(heard)
    for index in reversed(heard):
        if index not in needed and decoder.decodes([kept[i] for i in kept if i != index]):
            del kept[index]
    return set(kept), {spot.position for spot in tapped if spot.name == "x"}


class _Decoder:
    def __init__(self, node: Node, streams: Sequence[Spot], field: int, network: Network) -> None:
        own, wanted = network.known_by(node), network.wanted_by(node)
        self._space = VectorSpace(field)
        self._width = len(streams)
        self._unknown = {index for index, each in enumerate(streams) if each.name not in own}
        self._wanted = {index for index, each in enumerate(streams) if each.name in wanted}

    def decodes(self, rows: Sequence[Mix]) -> bool:
        if not self._wanted:
            return True
        interference = self._rank(rows, self._unknown - self._wanted)
        return self._rank(rows, self._unknown) - interference == len(self._wanted)

    def _rank(self, rows: Sequence[Mix], streams: set[int]) -> int:
        space, width = self._space, self._width
        vectors = (
            space.combination(
                (c, space.unit(delay * width + stream))
                for (stream, delay), c in row.items()
                if stream in streams
            )
            for row in rows
        )
        return space.rational_rank(vectors, width)


def _in_connected_pieces(design: Design, channel: Shape, old_levels: Sequence[int]) -> Design:
    """`old_levels` has the design's own number for each of the channel's input levels."""
    graph = Graph(channel)
    pieces = []
    numbers: dict[int, int] = {}
    for start in range(graph.inputs):
        if old_levels[start] in numbers:
            continue
        vertices = sorted(graph.walk(start))
        inputs = [vertex for vertex in vertices if vertex < graph.inputs]
        outputs = [vertex - graph.inputs for vertex in vertices[len(inputs) :]]
        pieces.append(part_of(channel, inputs, {i: channel.outputs[i].hearers for i in outputs}))
        for level in inputs:
            numbers[old_levels[level]] = len(numbers)
    streams = (
        Stream(message, {(numbers[i], d): c for (i, d), c in carried.items() if i in numbers})
        for message, carried in design.streams
    )
    return Design(tuple(pieces), tuple(streams), design.field)
