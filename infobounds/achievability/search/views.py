"""What each node sees of a stream, and whether a further stream keeps a scheme valid.

A stream's *image* is a polynomial vector in the delay D with a slot for each input level, and
then for each node's view of it. A relay's view lists what it sends before what it hears. Reduce a
view by those of the streams so far, earliest entry first:

- if what is left starts in a sent slot, the relay would send news that it has not heard;
- if it starts in a heard slot, the stream is new to the node, which is free from then on;
- if nothing is left, the stream is aligned with the others there, and uses up no level.

A decoder has two views of what it hears: against all streams, and against the interference alone.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from infobounds.achievability.search.problem import Problem, Stream
from infobounds.maths.finite_fields.spans import FieldVector, VectorSpace

Selector = int  # a mask for some slots, at every delay of the window
Basis = Mapping[int, FieldVector]  # reduced views, by the slot in which each starts at delay 0


class RelayView(NamedTuple):
    foreign: frozenset[int]
    sent: Selector
    heard: Selector


class DecoderView(NamedTuple):
    foreign: frozenset[int]
    wanted: frozenset[int]
    everything: Selector
    interference: Selector
    room: int  # the rank that interference may take, beside all the wanted streams


class Views:
    """Streams stay on the levels for at most `span` blocks."""

    def __init__(self, problem: Problem, span: int) -> None:
        self.space = space = VectorSpace(problem.field)
        self.levels, self.span = len(problem.channel.senders), span
        self.columns = [space.unit(level) for level in range(self.levels)]
        self.width = self.levels
        relays, decoders = [], []
        for role in problem.roles():
            heard = [output.taps for output in role.hears]
            if role.sends and role.foreign:
                sent = self._new_slots([(level, 1)] for level in role.sends)
                relays.append((role, sent, self._new_slots(heard)))
            if role.wanted:
                rank = space.rank(
                    space.combination((c, space.unit(level)) for level, c in taps) for taps in heard
                )
                room = rank - sum(problem.streams[message] for message in role.wanted)
                everything = self._new_slots(heard)
                unwanted = role.foreign - role.wanted
                interference = self._new_slots(heard) if unwanted else range(0)
                decoders.append((role, everything, interference, room))
        # Reductions leave tails. Looking this far ahead misses few, and `extended` misses none.
        self.window_delays = 2 * span + 2
        self._every_delay = sum(space.unit(d * self.width) for d in range(self.window_delays))
        self.window = self.selector(range(self.width))
        self.inputs = self.selector(range(self.levels))
        self.by_level = [self.selector([level]) for level in range(self.levels)]
        self.relays = [
            RelayView(role.foreign, self.selector(sent), self.selector(heard))
            for role, sent, heard in relays
        ]
        self.decoders = [
            DecoderView(role.foreign, role.wanted, self.selector(all_), self.selector(some), room)
            for role, all_, some, room in decoders
        ]

    def _new_slots(self, sums: Iterable[Iterable[tuple[int, int]]]) -> range:
        first = self.width
        for taps in sums:
            for level, coefficient in taps:
                self.columns[level] += coefficient * self.space.unit(self.width)
            self.width += 1
        return range(first, self.width)

    def selector(self, slots: Iterable[int]) -> Selector:
        return self.space.selector(slots) * self._every_delay

    def delayed(self, vector: FieldVector, blocks: int) -> FieldVector:
        return self.space.shifted(vector, blocks * self.width)

    def at_each_delay(self, vectors: Sequence[FieldVector]) -> list[FieldVector]:
        """Each vector at each delay of the span, as far as the window shows it."""
        step, window = self.width * self.space.lane, self.window
        return [each << delay * step & window for delay in range(self.span) for each in vectors]

    def image(self, sent: FieldVector) -> FieldVector:
        """The image of a stream that is given by its input slots, moved to start at delay 0."""
        start = self.space.first(sent) // self.width
        return self.space.combination(
            (
                coefficient,
                self.delayed(self.columns[index % self.width], index // self.width - start),
            )
            for index, coefficient in self.space.entries(sent).items()
        )

    def stream(self, message: int, image: FieldVector) -> Stream:
        entries = self.space.entries(image & self.inputs).items()
        return Stream(message, {(i % self.width, i // self.width): c for i, c in entries})

    def extended(self, basis: Basis, message: int, image: FieldVector, count: int) -> Basis | None:
        """The basis with one more stream, or None if that is not valid. `count` bounds the rest."""
        larger = dict(basis)
        # A minor of the views has at most this degree, so news cannot start any later.
        latest = (count + 1) * self.span
        for relay in self.relays:
            if message in relay.foreign:
                start = self._insert(larger, image & (relay.sent | relay.heard), latest)
                if start is not None and self.space.entry(relay.sent, start):
                    return None
        for decoder in self.decoders:
            if message in decoder.foreign:
                is_new = self._insert(larger, image & decoder.everything, latest) is not None
                if message in decoder.wanted:
                    if not is_new:
                        return None
                else:
                    is_more = self._insert(larger, image & decoder.interference, latest) is not None
                    if is_more and not is_new:  # then it hides a wanted stream
                        return None
        return larger

    def _insert(self, basis: dict[int, FieldVector], view: FieldVector, latest: int) -> int | None:
        """The slot in which the reduced view starts, or None if nothing is left of it."""
        space = self.space
        while view:
            delay, slot = divmod(space.first(view), self.width)
            if delay:
                view, latest = self.delayed(view, -delay), latest - delay
                if latest < 0:
                    return None
            if slot not in basis:
                basis[slot] = view
                return slot
            view = space.cleared(view, slot, basis[slot])
        return None

    def reduced_columns(self, basis: Basis, kept: Selector) -> list[FieldVector]:
        """The kept part of each input level's image, reduced by the basis within the window."""
        pivots = self.selector(basis)
        reduced = self._reduced_bits if self.space.field == 2 else self._reduced
        return [reduced(column & kept, basis, pivots) for column in self.columns]

    def _reduced(self, column: FieldVector, basis: Basis, pivots: Selector) -> FieldVector:
        while hits := column & pivots:
            index = self.space.first(hits)
            delay, slot = divmod(index, self.width)
            column = self.space.cleared(column, index, self.delayed(basis[slot], delay))
            column &= self.window
        return column

    def _reduced_bits(self, column: FieldVector, basis: Basis, pivots: Selector) -> FieldVector:
        """The same over GF(2) with no calls, since the search spends much of its time here."""
        while hits := column & pivots:
            index = (hits & -hits).bit_length() - 1
            slot = index % self.width
            column ^= basis[slot] << index - slot
        return column & self.window
