"""The paper's two networks. `infobounds.load` opens these and the other bundled ones by name."""

from __future__ import annotations

from functools import cache

import infobounds
from infobounds import Network
from infobounds.maths.rationals import Number


def butterfly(**gains: Number) -> Network:
    """The symmetric butterfly with feedback, with Theorem 1 as its claim. Gains: nc, ns, nr, nf."""
    return infobounds.load(infobounds.bundled_networks()["bfn"], **gains)


def irc_feedback(**gains: Number) -> Network:
    """The general channel (6). The gain njk is from node j to node k."""
    return infobounds.load(infobounds.bundled_networks()["irc-feedback"], **gains)


def require_butterfly(network: Network) -> None:
    def shape(each: Network) -> object:
        return each.nodes, each.messages, each.links, each.channel.to_dict()

    if shape(network) != shape(_default_butterfly()):
        raise network.place.error("the paper's schemes need its network, ldmodels.butterfly()")


_default_butterfly = cache(butterfly)
