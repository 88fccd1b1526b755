"""A family in one file: only the cut round each single node."""

from infobounds.converse.chains import chain_bounds
from infobounds.converse.families.family import Family


def single_nodes(network, depth):
    return [bound for bound in chain_bounds(network, 1) if bound.chain[0].bit_count() == 1]


FAMILY = Family(single_nodes)
