"""Basic inequalities: every conditional entropy and mutual information is non-negative."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

from infobounds.maths.bitsets import (
    EMPTY,
    BitSet,
    everything,
    is_subset,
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


def between(sets: Iterable[BitSet]) -> list[Basic]:
    """Monotonicity or submodularity for each two of these sets. None, if the sets are many."""
    ordered = sorted(set(sets))
    if len(ordered) > _MOST_SETS_PAIRED:
        return []
    return [
        entropy(large, small)
        if is_subset(small, large)
        else Basic(without(small, large), without(large, small), small & large)
        for small, large in combinations(ordered, 2)
    ]


def among(sets: Iterable[BitSet]) -> list[Basic]:
    """Those of `between` that need no joint entropy but those of these sets."""
    known = {EMPTY, *sets}
    return [
        each
        for each in between(known)
        if each.given in known and each.first | each.second | each.given in known
    ]


def chain_rule_sets(sets: Iterable[BitSet], count: int) -> set[BitSet]:
    """The sets that appear when each of these is expanded by the chain rule, in one order."""
    prefixes = [everything(length + 1) for length in range(count)]
    return {each & prefix for each in {*sets, everything(count)} for prefix in prefixes}
