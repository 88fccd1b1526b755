"""Small sets as integers: member i is bit i.

`|` is union, `&` is intersection and the empty set is false. All else has a name here. Each kind
of set has a type of its own, so that the type checker refuses to mix them.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NewType, Self, TypeVar

if TYPE_CHECKING:

    class BitSet(int):
        def __or__(self, other: Self) -> Self: ...  # type: ignore[override]
        def __and__(self, other: Self) -> Self: ...  # type: ignore[override]
        def __invert__(self) -> Self: ...

else:
    BitSet = int  # a real subclass would put a Python call into every union

NodeSet = NewType("NodeSet", BitSet)
InputSet = NewType("InputSet", BitSet)
OutputSet = NewType("OutputSet", BitSet)
MessageSet = NewType("MessageSet", BitSet)
LinkSet = NewType("LinkSet", BitSet)
AtomSet = NewType("AtomSet", BitSet)

EMPTY: Any = 0  # belongs to every kind

_Set = TypeVar("_Set", bound=BitSet)
_Item = TypeVar("_Item")

size = int.bit_count


def singleton(index: int) -> BitSet:
    return BitSet(1 << index)


def everything(count: int) -> BitSet:
    return BitSet((1 << count) - 1)


def set_of(indices: Iterable[int]) -> BitSet:
    return BitSet(sum(1 << index for index in set(indices)))


def mask_of(chosen: Iterable[str], names: Sequence[str]) -> BitSet:
    return set_of(map(names.index, chosen))


def members(chosen: int, items: Sequence[_Item]) -> tuple[_Item, ...]:
    # Shifting a wide set once for each item would take quadratic time.
    bits = reversed(bin(chosen & everything(len(items))))
    return tuple([item for item, bit in zip(items, bits) if bit == "1"])


def non_members(chosen: int, items: Sequence[_Item]) -> tuple[_Item, ...]:
    return members(~chosen, items)


def indices(chosen: int) -> tuple[int, ...]:
    return members(chosen, range(chosen.bit_length()))


def singletons(chosen: _Set) -> list[_Set]:
    """Each member as a set of its own, in order."""
    result: list[Any] = []
    rest: int = chosen
    while rest:
        result.append(rest & -rest)
        rest &= rest - 1
    return result


def contains(chosen: int, index: int) -> bool:
    return bool(chosen >> index & 1)


def last(chosen: int) -> int:
    """The index of the last member."""
    return chosen.bit_length() - 1


def count_from(chosen: int, index: int) -> int:
    """How many members have this index or a later one."""
    return (chosen >> index).bit_count()


def without(chosen: _Set, removed: _Set) -> _Set:
    return chosen & ~removed


def is_subset(small: _Set, large: _Set) -> bool:
    return small & large == small


def is_prefix(chosen: int) -> bool:
    """Whether the members are the first few."""
    return not chosen & (chosen + 1)


def union(sets: Iterable[_Set]) -> _Set:
    total: _Set = EMPTY
    for each in sets:
        total |= each
    return total


def joined(first: int, count: int, second: int) -> BitSet:
    """One set over two lists, end to end. The first list has `count` items."""
    return BitSet(first | second << count)


def subsets(chosen: _Set) -> Iterator[_Set]:
    """The subsets that are not empty, in increasing order."""
    subset: Any = 0
    while subset := (subset - chosen) & chosen:
        yield subset


def unions(sets: Sequence[_Set]) -> list[_Set]:
    """For each set of positions in the list, the union of the sets there."""
    table: list[_Set] = [EMPTY]
    for each in sets:
        table += [entry | each for entry in table]
    return table
