"""Networks built in code. The arguments are the network file's keys."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from infobounds.maths.rationals import Number
from infobounds.network.model import Network
from infobounds.reading.reader import read_network
from infobounds.support.errors import InputError, Place, quoted

Table = Mapping[str, Any]


def from_dict(document: Table) -> Network:
    """The network that a file with this data would give. The inverse of `Network.to_dict`."""
    if not isinstance(document, Mapping):
        raise InputError(f"document: expected a network file's data, not {quoted(document)}")
    return read_network(document, Place(), Path(), {})


def _build(**entries: object) -> Network:
    return from_dict({key: value for key, value in entries.items() if value is not None})


def linear_network(
    *,
    nodes: Table,
    messages: Table,
    channel: Mapping[str, str] | Sequence[str] | None = None,
    parameters: Mapping[str, Number] | None = None,
    field: int = 2,
    widths: Mapping[str, int | str] | None = None,
    matrices: Table | None = None,
    links: Sequence[Table] | None = None,
    claim: Table | None = None,
    name: str = "",
    source: str = "",
) -> Network:
    """A linear network over GF(field). Matrices may be nested lists or numpy arrays."""
    return _build(model="linear", **locals())


def discrete_network(
    *,
    nodes: Table,
    messages: Table,
    alphabets: Mapping[str, int | str | Sequence[Number]] | None = None,
    channel: Table | None = None,
    noise: Table | None = None,
    costs: Table | None = None,
    parameters: Mapping[str, Number] | None = None,
    links: Sequence[Table] | None = None,
    claim: Table | None = None,
    name: str = "",
    source: str = "",
) -> Network:
    """A discrete memoryless network.

    An output is an expression, a table `{"given": [...], "rows": array}`, or a function whose
    arguments are named after signals. A noise is a list, an array or a dit distribution. An
    alphabet is a size, or a list of symbols.
    """
    return _build(model="discrete", **locals())
