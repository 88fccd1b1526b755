"""Modes and schedules of half-duplex nodes."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from itertools import combinations
from typing import Any, NamedTuple

from infobounds.maths.rationals import json_number
from infobounds.network.model import Network
from infobounds.support import fields
from infobounds.support.errors import Place

Mode = frozenset[str]  # the half-duplex nodes that send; the others listen
NOBODY: Mode = frozenset()
UNSCHEDULED: Mapping[Mode, Fraction] = {NOBODY: Fraction(1)}  # the one schedule of full duplex


class Slot(NamedTuple):
    """The share of the time in which just these half-duplex nodes send."""

    sending: tuple[str, ...]
    fraction: Fraction | float

    def to_dict(self) -> dict[str, Any]:
        return {"sending": list(self.sending), "fraction": json_number(self.fraction)}


def modes_of(network: Network) -> list[Mode]:
    """Fewest senders first. A full-duplex network has one mode."""
    names = network.half_duplex
    return [frozenset(each) for size in range(len(names) + 1) for each in combinations(names, size)]


def slots(network: Network, schedule: Mapping[Mode, Fraction | float]) -> tuple[Slot, ...]:
    """The modes that get any time, with their nodes in the file's order."""
    return tuple(
        Slot(tuple(name for name in network.half_duplex if name in mode), fraction)
        for mode, fraction in schedule.items()
        if fraction
    )


def read_mode(value: object, network: Network, place: Place) -> Mode:
    names = fields.names(value, place)
    return frozenset(
        fields.choice(n, place, "half-duplex node", network.half_duplex) for n in names
    )
