"""The [alphabets], [noise] and [channel] of a discrete network, checked."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from infobounds.errors import Place, quoted
from infobounds.expressions.parser import parse
from infobounds.expressions.tree import Expression
from infobounds.network import fields
from infobounds.network.csv_tables import read_csv_rows
from infobounds.network.discrete_channel import DiscreteChannel
from infobounds.network.python_objects import (
    argument_names,
    distribution_rows,
    function_rows,
    is_distribution,
)
from infobounds.network.tables import Table, read_table
from infobounds.rationals import Values


def read_discrete_channel(
    entries: Mapping[str, Any],
    inputs: tuple[str, ...],
    parameters: Values,
    place: Place,
    folder: Path | None,
) -> DiscreteChannel:
    written = entries.get("channel", {})
    alphabets = {}
    for name, size in fields.table(entries.get("alphabets", {}), place / "alphabets").items():
        fields.choice(name, place / "alphabets" / name, "signal", [*inputs, *written])
        alphabets[name] = parse(size, place / "alphabets" / name)
        alphabets[name].require_names(parameters, "parameter")
    for name in inputs:
        if name not in alphabets:
            raise (place / "alphabets").error(f"the input {quoted(name)} needs a size, such as 2")
    noise = {}
    for name, masses in fields.table(entries.get("noise", {}), place / "noise").items():
        here = place / "noise" / name
        if name in inputs or name in written or name in parameters:
            raise here.error(f"{quoted(name)} is already the name of a signal or a parameter")
        rows = distribution_rows([masses], here) if is_distribution(masses) else [masses]
        noise[name] = read_table((), rows, parameters, here)

    signals = [*inputs, *noise, *written]
    outputs: dict[str, Expression | Table] = {}
    uses: dict[str, Collection[str]] = {}
    for name, entry in written.items():
        here = place / "channel" / name
        if callable(entry):
            uses[name] = _read_given(list(argument_names(entry, here)), signals, here)
        elif isinstance(entry, Mapping):
            outputs[name] = table = _read_output_table(entry, signals, parameters, here, folder)
            uses[name] = table.given
        else:
            outputs[name] = expression = parse(entry, here)
            expression.require_names([*signals, *parameters], "signal")
            uses[name] = expression.names()
    order = fields.dependency_order(uses, place / "channel")
    for name in order:
        if name not in outputs:  # a function, tabulated now that its arguments' sizes are known
            so_far = DiscreteChannel(inputs, alphabets, noise, outputs, order, place)
            sizes = [so_far.size(given, parameters) for given in uses[name]]
            here = place / "channel" / name
            rows = function_rows(written[name], sizes, here)
            outputs[name] = read_table(tuple(uses[name]), rows, parameters, here)
    in_file_order = {name: outputs[name] for name in written}
    return DiscreteChannel(inputs, alphabets, noise, in_file_order, order, place)


def _read_given(value: object, signals: Collection[str], place: Place) -> tuple[str, ...]:
    return tuple(
        fields.choice(each, place, "signal", signals) for each in fields.names(value, place)
    )


def _read_output_table(
    entry: object,
    signals: Collection[str],
    parameters: Collection[str],
    place: Place,
    folder: Path | None,
) -> Table:
    keys = fields.record(entry, place, ("given",), ("rows", "file"))
    given = _read_given(keys["given"], signals, place / "given")
    if ("rows" in keys) == ("file" in keys):
        raise place.error("a table has either 'rows' or 'file'")
    if "rows" in keys:
        rows = keys["rows"]
        if isinstance(rows, list | tuple) and rows and all(map(is_distribution, rows)):
            rows = distribution_rows(rows, place / "rows")
        return read_table(given, rows, parameters, place / "rows")
    if folder is None:
        raise (place / "file").error("the table must be written out here, under 'rows'")
    name = keys["file"]
    path = folder / (name if isinstance(name, Path) else fields.text(name, place / "file"))
    if not path.is_file():
        raise (place / "file").error(f"no such file: {path}")
    cells, lines = read_csv_rows(path, given, parameters)
    return read_table(given, cells, parameters, Place(str(path)), lines)
