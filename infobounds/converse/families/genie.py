"""All that Shannon's inequalities say of block entropies. There is no list of bounds to make."""

from infobounds.converse.families.family import Family
from infobounds.converse.terms import ENTROPIES

FAMILY = Family(lambda network, depth: [], ENTROPIES, takes_atoms=True)
