"""Whether a table's labels agree with the rest of the network.

A signal with no list of symbols is counted 0, 1, 2, ... along its table. That is harmless while
nothing else uses its symbols, whatever the labels say.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from infobounds.network.model import Network, as_written
from infobounds.network.tables import Table
from infobounds.reading.tables.labels import first_out_of_order
from infobounds.support.errors import quoted

if TYPE_CHECKING:
    from infobounds.network.discrete_channel import DiscreteChannel

_VALUE = re.compile(r"(?:\w+\s*=\s*)?([-+]?(?:0|[1-9][0-9]{0,8})(?:\.[0-9]{1,20})?) ?[^\W\d]*")


def check_symbol_orders(
    channel: DiscreteChannel, entries: Mapping[str, Any], half_duplex_inputs: Collection[str]
) -> None:
    """`entries` are the network file's, which say how outputs and costs are written."""
    tables = {name: each for name, each in channel.outputs.items() if isinstance(each, Table)}
    for name, table in tables.items():
        for signal, labels in table.labels.items():
            others = [user for user in _users(signal, channel) if user != name]
            for user in others:
                theirs = tables[user].labels.get(signal, ()) if user in tables else ()
                if theirs != labels:
                    _require_same_order(table, signal, user, theirs)
            for cost_name, cost in channel.costs.items():
                if signal in cost.of.names():
                    _require_sorted(table, signal, f"the cost {cost_name} uses {signal} too")
            if signal in half_duplex_inputs:
                _require_sorted(table, signal, "a node that listens sends the first symbol")
                _require_silence_first(table, signal)
            if _is_computed_with(signal, channel, entries):
                _warn_of_values(table, signal)


def require_sorted_inputs(network: Network, inputs: object) -> None:
    """A distribution that the user gives is one more use of the inputs' symbols."""
    if isinstance(inputs, str) and inputs == "uniform":
        return
    network = as_written(network)
    for table in network.channel.outputs.values():
        if isinstance(table, Table):
            for signal in set(table.labels).intersection(network.inputs):
                _require_sorted(table, signal, f"a distribution of {signal} is given too")


def _users(signal: str, channel: DiscreteChannel) -> list[str]:
    """The signals whose definitions speak of this one's symbols, itself among them."""
    users = [name for name in channel.outputs if signal in channel.parents(name)]
    return users if signal in channel.inputs else [signal, *users]


def _is_computed_with(signal: str, channel: DiscreteChannel, entries: Mapping[str, Any]) -> bool:
    """Whether a formula or a function takes the signal as a number."""
    for name, entry in entries.get("channel", {}).items():
        if not isinstance(entry, Mapping) and signal in channel.parents(name):
            return True
    formulas = [each["of"] for each in entries.get("costs", {}).values()]
    word = re.compile(rf"(?<![^\W\d]){re.escape(signal)}\b")
    return any(isinstance(each, str) and word.search(each) for each in formulas)


def _side(table: Table, signal: str) -> str:
    return "rows" if signal in table.given else "columns"


def _require_same_order(table: Table, signal: str, user: str, theirs: Sequence[str]) -> None:
    if theirs and sorted(theirs) == sorted(table.labels[signal]):
        raise table.place.error(
            f"the {_side(table, signal)} run {quoted(', '.join(table.labels[signal]))}, and in the "
            f"table of {user} they run {quoted(', '.join(theirs))}; use one order for {signal}, "
            "or list its symbols under [alphabets] to go by label"
        )
    _require_sorted(table, signal, f"{user} goes by the order of {signal}'s symbols too")


def _require_sorted(table: Table, signal: str, reason: str) -> None:
    index = first_out_of_order(table.labels[signal])
    if index is None:
        return
    side = _side(table, signal)
    place = table.row_place(index) if side == "rows" else table.place
    raise place.error(
        f"the {side} are out of order at {quoted(table.labels[signal][index])}, and {reason}; "
        "sort them to go by label, or leave the labels out to go by position"
    )


def _values(labels: Sequence[str]) -> list[float]:
    """The number in each label, or none at all if some label has none."""
    values = [float(match[1]) for match in map(_VALUE.fullmatch, labels) if match]
    return values if len(values) == len(labels) else []


def _require_silence_first(table: Table, signal: str) -> None:
    labels = table.labels[signal]
    if 0 in _values(labels)[1:]:
        raise table.place.error(
            f"a node that listens could send the first symbol of {signal}, {quoted(labels[0])}, or "
            "the symbol 0; put the silent one first and leave the labels out, or list the symbols "
            "under [alphabets] to have it send 0"
        )


def _warn_of_values(table: Table, signal: str) -> None:
    labels = table.labels[signal]
    values = _values(labels)
    if values != list(range(len(values))):
        table.place.warn(
            f"the {_side(table, signal)} are labelled {quoted(', '.join(labels))}, but in formulas "
            f"{signal} is their position 0, 1, ...; to compute with the labels' values, list "
            f"them under [alphabets]"
        )
