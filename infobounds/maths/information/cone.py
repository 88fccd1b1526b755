"""Basic inequalities: every conditional entropy and mutual information is non-negative."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

from infobounds.maths.information.notation import Variables

_MOST_SETS_PAIRED = 200


class Basic(NamedTuple):
    """I(first; second | given) >= 0 on bit masks. With first == second it is an entropy."""

    first: int
    second: int
    given: int

    def form(self) -> dict[int, int]:
        first, second, given = self
        signs = {first | given: 1, second | given: 1, first | second | given: -1, given: -1}
        if first == second:
            signs[first | given] = 1
        signs.pop(0, None)
        return signs

    def text(self, variables: Variables) -> str:
        first, second, given = map(variables.listed, self)
        condition = f"|{given}" if given else ""
        return f"H({first}{condition})" if first == second else f"I({first};{second}{condition})"


def elemental(count: int) -> list[Basic]:
    """The least set of basic inequalities that implies all Shannon-type ones."""
    everything = (1 << count) - 1
    bits = [1 << index for index in range(count)]
    result = [Basic(bit, bit, everything & ~bit) for bit in bits]
    for first, second in combinations(bits, 2):
        pair = first | second
        result += [Basic(first, second, given) for given in range(everything) if not given & pair]
    return result


def among(sets: Iterable[int]) -> list[Basic]:
    """The basic inequalities that need no joint entropy but those of these sets."""
    known = {0, *sets}
    if len(known) > _MOST_SETS_PAIRED:
        return []
    result = []
    for small, large in combinations(sorted(known), 2):
        shared = small & large
        if shared == small:
            result.append(Basic(large & ~small, large & ~small, small))
        elif shared in known and small | large in known:
            result.append(Basic(small & ~shared, large & ~shared, shared))
    return result


def chain_rule_sets(sets: Iterable[int], count: int) -> set[int]:
    """The sets that appear when each of these is expanded by the chain rule, in one order."""
    everything = (1 << count) - 1
    return {each & (2 << bit) - 1 for each in {*sets, everything} for bit in range(count)}
