"""One bound for each cut."""

from infobounds.converse.chains import chain_bounds
from infobounds.converse.families.family import Family

FAMILY = Family(lambda network, depth: chain_bounds(network, 1), depth=1)
