"""The [alphabets], [noise] and [channel] of a discrete network, checked."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from infobounds.maths.expressions.parser import parse
from infobounds.maths.expressions.tree import Expression
from infobounds.maths.rationals import Values
from infobounds.network.discrete_channel import DiscreteChannel
from infobounds.network.tables import Table
from infobounds.reading.csv_tables import read_csv_rows
from infobounds.reading.pandas_objects import is_pandas, noise_masses
from infobounds.reading.python_objects import (
    OutputFunction,
    distribution_rows,
    is_distribution,
    read_function,
)
from infobounds.reading.table_reader import read_table
from infobounds.support import fields
from infobounds.support.errors import Place, quoted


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
        masses = noise_masses(masses, name, here) if is_pandas(masses) else masses
        rows = distribution_rows([masses], here) if is_distribution(masses) else [masses]
        noise[name] = read_table((), rows, parameters, here)

    signals = [*inputs, *noise, *written]
    outputs: dict[str, Expression | Table] = {}
    uses: dict[str, Collection[str]] = {}
    functions: dict[str, OutputFunction] = {}
    for name, entry in written.items():
        here = place / "channel" / name
        if callable(entry):
            others = [each for each in signals if each != name]
            functions[name] = read_function(entry, others, parameters, here)
            uses[name] = _read_given(functions[name].given, signals, here)
        elif isinstance(entry, Mapping):
            outputs[name] = table = _read_output_table(entry, signals, parameters, here, folder)
            uses[name] = table.given
        else:
            outputs[name] = expression = parse(entry, here, of_symbols=True)
            expression.require_names([*signals, *parameters], "signal")
            uses[name] = expression.names()
    order = fields.dependency_order(uses, place / "channel")
    channel = DiscreteChannel(inputs, alphabets, noise, outputs, order, place, functions)
    tabulated = channel.at(parameters).outputs
    # Only a function of the parameters is called again; the others need not outlive their tables.
    return replace(
        channel,
        outputs={name: tabulated[name] for name in written},
        functions=functions if any(each.parameters for each in functions.values()) else {},
    )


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
    cells, lines, axes = read_csv_rows(path, given, parameters)
    return replace(read_table(given, cells, parameters, Place(str(path)), lines), axes=axes)
