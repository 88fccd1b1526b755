"""Basic inequalities: every conditional entropy and mutual information is non-negative."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

from infobounds.maths.bitsets import (
    EMPTY,
    BitSet,
    everything,
    members,
    singletons,
    subsets,
    without,
)

_MOST_SETS_PAIRED = 200


class Basic(NamedTuple):
    """I(first; second | given) >= 0 on sets of variables. With first == second it is an entropy."""

    first: BitSet
    second: BitSet
    given: BitSet

    def form(self) -> dict[int, int]:
        first, second, given = self
        signs: dict[int, int] = {}
        for each, sign in ((first, 1), (second, 1), (first | second, -1), (EMPTY, -1)):
            signs[each | given] = signs.get(each | given, 0) + sign
        return {each: sign for each, sign in signs.items() if each and sign}

    def text(self, names: Sequence[str]) -> str:
        first, second, given = (",".join(members(each, names)) for each in self)
        condition = f"|{given}" if given else ""
        return f"H({first}{condition})" if first == second else f"I({first};{second}{condition})"


def entropy(of: BitSet, given: BitSet = EMPTY) -> Basic:
    return Basic(without(of, given), without(of, given), given)


def elemental(count: int) -> list[Basic]:
    """The least set of basic inequalities that implies all Shannon-type ones."""
    whole = everything(count)
    result = [entropy(each, without(whole, each)) for each in singletons(whole)]
    for first, second in combinations(singletons(whole), 2):
        rest = without(whole, first | second)
        result += [Basic(first, second, given) for given in (EMPTY, *subsets(rest))]
    return result


def among(sets: Iterable[BitSet]) -> list[Basic]:
    """The basic inequalities that need only these sets' entropies. None, if the sets are many."""
    known = {EMPTY, *sets}
    if len(known) > _MOST_SETS_PAIRED:
        return []
    result = []
    for small, large in combinations(sorted(known), 2):
        shared = small & large
        if shared == small:
            result.append(entropy(large, small))
        elif shared in known and small | large in known:
            result.append(Basic(without(small, shared), without(large, shared), shared))
    return result


def chain_rule_sets(sets: Iterable[BitSet], count: int) -> set[BitSet]:
    """The sets that appear when each of these is expanded by the chain rule, in one order."""
    prefixes = [everything(length + 1) for length in range(count)]
    return {each & prefix for each in {*sets, everything(count)} for prefix in prefixes}
