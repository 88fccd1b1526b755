"""One bound for each chain of up to `depth` nested cuts."""

from infobounds.converse.chains import chain_bounds
from infobounds.converse.families.family import Family
from infobounds.support.defaults import DEFAULT_DEPTH

FAMILY = Family(
    lambda network, depth: chain_bounds(network, depth or DEFAULT_DEPTH),
    depth=DEFAULT_DEPTH,
    takes_depth=True,
)
