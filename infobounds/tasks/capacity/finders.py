"""The search for schemes, set up for one tuple or for many."""

from __future__ import annotations

from functools import cache

from infobounds.achievability.search.finder import SchemeFinder
from infobounds.achievability.search.library import Check, Library
from infobounds.achievability.search.symmetries import symmetries_of
from infobounds.checking.linear.schemes import SchemeChecker
from infobounds.checking.schemes.response import Response
from infobounds.converse.chains import are_few
from infobounds.network.model import Network
from infobounds.support.errors import Place


def checked_finder(network: Network, images_from: int = 1) -> SchemeFinder:
    """A finder whose every small scheme passes the kernel before it is kept.

    A scheme of `images_from` streams or more brings its images under the network's symmetries.
    They spare searches, but a result then tends to have more schemes than it needs.
    """
    checker = cache(lambda: SchemeChecker(network, Place("a small scheme")))

    def check(response: Response) -> None:
        checker().require_valid(response)

    if network.is_wired:
        return _wired_finder(network, check)
    return SchemeFinder(Library(network, check, symmetries_of(network), images_from))


def finder_for_one_tuple(network: Network) -> SchemeFinder:
    """It checks nothing, since `Settling` passes each packing that it uses through the kernel."""
    if network.is_wired:
        return _wired_finder(network, None)
    return SchemeFinder(Library(network, None, symmetries_of(network)), starts_whole=True)


def _wired_finder(network: Network, check: Check | None) -> SchemeFinder:
    from infobounds.achievability.wired.finder import WiredFinder

    return WiredFinder(Library(network, check), is_guided=are_few(network, 1))
