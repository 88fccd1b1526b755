"""The paper's two networks. `infobounds.load` opens these and the other bundled ones by name."""

from __future__ import annotations

from functools import cache

import infobounds
from infobounds import Network
from infobounds.maths.rationals import Number


def butterfly(**gains: Number) -> Network:
    """The symmetric butterfly with feedback, with the paper's Theorem 1 as its claim.

    Args:
        gains: Any of nc (cross), ns (to the relay), nr (from the relay) and nf (feedback), to fix.

    Examples:
        >>> infobounds.outer_bound(ldmodels.butterfly(nf=0)).support([1, 1]).upper
        Fraction(2, 1)
    """
    return infobounds.load(infobounds.bundled_networks()["bfn"], **gains)


def irc_feedback(**gains: Number) -> Network:
    """The paper's general channel (6): the interference relay channel with feedback.

    Args:
        gains: Those to fix. The gain njk is from node j to node k, and the relay is node 0.

    Examples:
        >>> len(infobounds.derive(ldmodels.irc_feedback(n13=0, n24=0)).region)
        13
    """
    return infobounds.load(infobounds.bundled_networks()["irc-feedback"], **gains)


def require_butterfly(network: Network) -> None:
    def shape(each: Network) -> object:
        return each.nodes, each.messages, each.links, each.channel.to_dict()

    if shape(network) != shape(_default_butterfly()):
        raise network.place.error("the paper's schemes need its network, ldmodels.butterfly()")


_default_butterfly = cache(butterfly)
