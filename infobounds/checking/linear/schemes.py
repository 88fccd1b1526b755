"""A stationary scheme, passed to the kernel."""

from __future__ import annotations

from collections.abc import Iterator

from infobounds.checking.linear.drafts import draft_at_tuple, using_kernel
from infobounds.checking.schemes.components import faults_outside_components
from infobounds.checking.schemes.parts import MAX_DELAY
from infobounds.checking.schemes.response import Response
from infobounds.checking.schemes.stationary import StationaryScheme
from infobounds.checking.schemes.tables import TableWriter
from infobounds.kernel.at_tuple import channel_at_tuple, scheme_rates
from infobounds.kernel.document import Entry, NotProved
from infobounds.kernel.packings import Library
from infobounds.network.model import Network
from infobounds.support.errors import Place

ENDLESS = f"the encoders still send {MAX_DELAY} blocks after the data has ended"


def unwritable_faults(scheme: StationaryScheme) -> Iterator[str]:
    """The faults that a scheme would lose by being written for the kernel."""
    for index, (part, response) in enumerate(zip(scheme.parts, scheme.responses)):
        where = f"parts[{index}]: " if len(scheme.parts) > 1 else ""
        if part.scheme.pieces is None:
            outside = faults_outside_components(part.scheme, scheme.levels)
            yield from (where + fault for fault in outside)
        if response.carried is None:
            yield where + ENDLESS


class SchemeChecker:
    """For one network. Small schemes are valid or not whatever its gains."""

    def __init__(self, network: Network, place: Place) -> None:
        with using_kernel(place):
            self._network = draft_at_tuple(network).kernel_network()

    def faults(self, scheme: StationaryScheme) -> list[str]:
        faults = list(unwritable_faults(scheme))
        if faults:
            return faults
        try:
            with using_kernel(scheme.place):
                rates = scheme_rates(Entry(scheme.evidence()), channel_at_tuple(self._network))
        except NotProved as fault:
            return [str(fault)]
        return [] if rates == scheme.rates else ["the kernel finds other rates"]

    def require_valid(self, response: Response) -> None:
        """For a small scheme that a search has found."""
        writer = TableWriter()
        entry = Entry(writer.proved_scheme(response), ("found",))
        try:
            with using_kernel(Place("a scheme that was found")):
                Library(Entry(writer.tables()), self._network).scheme(entry)
        except NotProved as fault:
            raise ArithmeticError(f"the checker rejects what the search found: {fault}") from None


def scheme_faults(scheme: StationaryScheme) -> list[str]:
    """Why the scheme is not causal and decodable for every length, or does not fit."""
    return SchemeChecker(scheme.network, scheme.place).faults(scheme)
