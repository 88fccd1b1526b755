"""The small schemes found so far, each on its least pieces, and the cuttings that give those."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import accumulate

from infobounds.achievability.search.designs import Design
from infobounds.achievability.search.pieces.cutter import best_cutting
from infobounds.achievability.search.pieces.embedding import embeddings, signature
from infobounds.achievability.search.pieces.strip_cutter import StripCutter
from infobounds.achievability.search.problem import Stream
from infobounds.achievability.search.symmetries import Symmetry
from infobounds.checking.schemes.response import Response
from infobounds.maths.rationals import integer_multiple
from infobounds.network.levels.cuttings import Cutting, Whole
from infobounds.network.levels.shapes import Shape
from infobounds.network.model import Network

Check = Callable[[Response], None]  # raises an error if a small scheme is not valid
PiecePrices = Mapping[Shape, Fraction]


class Library:
    """It goes by shapes, so one library serves a network at all its gains."""

    def __init__(
        self,
        network: Network,
        check: Check | None,
        symmetries: Sequence[Symmetry] = (),
        images_from: int = 1,
    ) -> None:
        self.network, self.symmetries = network, symmetries
        self.designs: list[Design] = []
        self.additions = 0
        self.cuttings: dict[Whole, list[Cutting]] = defaultdict(list)
        self.cutter = cache(lambda strip: StripCutter(strip, network))
        self._check = check
        self._images_from = images_from  # streams
        self._families: dict[Design, int] = {}  # a number that a design shares with its images
        self._used: set[int] = set()
        self._pieces: list[Shape] = []
        self._alike: dict[int, list[Shape]] = defaultdict(list)  # the pieces, by signature
        self._held: dict[Whole, tuple[int, set[Shape]]] = {}

    def add(self, design: Design) -> None:
        """Check and keep a design that is on its least pieces, and its images."""
        family = self.additions
        self._add(self._on_known_pieces(design), family)
        if len(design.streams) < self._images_from:
            return
        for symmetry in self.symmetries:
            image = self._on_known_pieces(symmetry.design(design))
            if not any(other.is_as_good_as(image) for other in self.designs):
                self._add(image, family)

    def _add(self, design: Design, family: int) -> None:
        """Those that it betters go."""
        if self._check:
            self._check(Response(design.scheme(self.network), self.network))
        bettered = {other for other in self.designs if design.is_as_good_as(other)}
        self._families[design] = family
        if any(self._families[other] in self._used for other in bettered):
            self._used.add(family)
        self.designs = [other for other in self.designs if other not in bettered]
        self.designs.append(design)
        self.additions += 1

    def note_use(self, designs: Iterable[Design]) -> None:
        self._used.update(self._families[each] for each in designs if each in self._families)

    def forget_unused(self) -> None:
        """Searches leave many designs that no packing has needed, and each slows all the later."""
        self.designs = [each for each in self.designs if self._families[each] in self._used]

    def _on_known_pieces(self, design: Design) -> Design:
        """A piece that is a known one, but for the order of its levels, becomes that one."""
        pieces = []
        numbers: dict[int, int] = {}
        starts = accumulate((len(piece.senders) for piece in design.pieces), initial=0)
        for piece, start in zip(design.pieces, starts):
            known, order = self._known_piece(piece)
            pieces.append(known)
            numbers |= {start + old: start + new for new, old in enumerate(order)}
        streams = (
            Stream(message, {(numbers[level], delay): c for (level, delay), c in carried.items()})
            for message, carried in design.streams
        )
        return Design(tuple(pieces), tuple(streams), design.field)

    def _known_piece(self, piece: Shape) -> tuple[Shape, Iterable[int]]:
        alike = self._alike[signature(piece)]
        for known in alike:
            if embeddings(known, piece) and embeddings(piece, known):
                return known, embeddings(known, piece)[0].inputs
        alike.append(piece)
        self._pieces.append(piece)
        return piece, range(len(piece.senders))

    def pieces_in(self, whole: Whole) -> set[Shape]:
        """The known pieces that can be cut out of a component or a strip."""
        tried, held = self._held.get(whole, (0, set()))
        for piece in self._pieces[tried:]:
            if isinstance(whole, Shape):
                fits = piece == whole or bool(embeddings(piece, whole))
            else:
                fits = any(self.cutter(whole).options(piece))
            if fits:
                held.add(piece)
        self._held[whole] = len(self._pieces), held
        return held

    def fitting(self, wholes: Iterable[Whole]) -> list[Design]:
        """The designs whose pieces all lie in some of these."""
        pieces = set[Shape]().union(*map(self.pieces_in, wholes))
        return [design for design in self.designs if design.footprint.keys() <= pieces]

    def best_cutting(
        self, whole: Whole, prices: PiecePrices, loop_prices: PiecePrices
    ) -> tuple[Fraction, Cutting]:
        """The most valuable cutting that is found, and its value."""
        held = self.pieces_in(whole)
        once, repeated = _within(prices, held), _within(loop_prices, held)
        numerators, scale = integer_multiple([*once.values(), *repeated.values()])
        worth = dict(zip(once, numerators))
        if isinstance(whole, Shape):
            value, cutting = best_cutting(whole, worth)
        else:
            loop_worth = dict(zip(repeated, numerators[len(once) :]))
            value, cutting = self.cutter(whole).best(worth, loop_worth)
        return Fraction(value, scale), cutting


def _within(prices: PiecePrices, pieces: Collection[Shape]) -> PiecePrices:
    return {piece: price for piece, price in prices.items() if price and piece in pieces}
