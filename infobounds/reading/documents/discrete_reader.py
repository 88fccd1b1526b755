"""The [alphabets], [noise], [channel] and [costs] of a discrete network, checked."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from infobounds.maths.expressions.parsing.spelling import meant_by_text
from infobounds.maths.expressions.tree import Expression
from infobounds.maths.rationals import Values
from infobounds.network.discrete_channel import DiscreteChannel
from infobounds.network.tables import Table
from infobounds.reading.documents.alphabets import (
    Alphabet,
    listed,
    over_positions,
    read_alphabet,
)
from infobounds.reading.documents.costs import read_costs
from infobounds.reading.documents.discrete_formulas import (
    FormulaReader,
    require_bits_beside_oplus,
    require_listed_values,
    with_whole_outputs,
)
from infobounds.reading.documents.python_objects import (
    OutputFunction,
    distribution_rows,
    is_distribution,
    read_function,
)
from infobounds.reading.documents.signal_names import by_known_name
from infobounds.reading.tables.pandas_objects import is_pandas, noise_masses
from infobounds.reading.tables.subjects import Subject
from infobounds.reading.tables.symbol_order import check_symbol_orders
from infobounds.reading.tables.table_files import read_table_file, table_of
from infobounds.support import fields
from infobounds.support.errors import Place, quoted, unknown_signal
from infobounds.support.files import beside


class _Declared(NamedTuple):
    """What [alphabets] says. A noise's size is that of its probabilities, so it has none here."""

    sizes: dict[str, Expression]
    symbols: dict[str, Alphabet]
    silent: dict[str, int]  # positions, where a stored network states them


def read_discrete_channel(
    entries: Mapping[str, Any],
    inputs: tuple[str, ...],
    states: Sequence[str],
    parameters: Values,
    place: Place,
    folder: Path | None,
    is_stored: bool,
) -> DiscreteChannel:
    written = entries.get("channel", {})
    noises = fields.table(entries.get("noise", {}), place / "noise")
    signals = [*inputs, *noises, *written]
    reader = FormulaReader(parameters, is_stored)
    declared = _read_alphabets(entries, signals, noises, reader, place / "alphabets")
    symbols = declared.symbols
    for name in inputs:
        if name not in declared.sizes:
            raise (place / "alphabets").error(f"the input {quoted(name)} needs a size, such as 2")
    noise = {}
    for name, masses in noises.items():
        here = place / "noise" / name
        if name in inputs or name in written or name in parameters:
            raise here.error(f"{quoted(name)} is already the name of a signal or a parameter")
        noise[name] = _read_noise(masses, Subject((), name, parameters, symbols), here)

    outputs: dict[str, Expression | Table] = {}
    formulas: dict[str, Expression] = {}  # as written, over the symbols themselves
    uses: dict[str, Collection[str]] = {}
    functions: dict[str, OutputFunction] = {}
    for name, entry in written.items():
        here, own = place / "channel" / name, symbols.get(name)
        if callable(entry):
            others = [each for each in signals if each != name]
            functions[name] = read_function(entry, others, parameters, here, symbols, own)
            uses[name] = _read_given(functions[name].given, signals, here)
        elif isinstance(entry, Mapping):
            subject = Subject((), name, parameters, symbols)
            outputs[name] = table = _read_output_table(entry, signals, subject, here, folder)
            uses[name] = table.given
        else:
            formulas[name] = reader.output(entry, name, signals, here)
            outputs[name] = over_positions(formulas[name], symbols, own)
            uses[name] = formulas[name].names()
    order = fields.dependency_order(uses, place / "channel")
    channel = DiscreteChannel(inputs, declared.sizes, noise, outputs, order, place, functions)
    tabulated = channel.at(parameters).outputs
    # Only a function of the parameters is called again; the others need not outlive their tables.
    channel = replace(
        channel,
        outputs={name: tabulated[name] for name in written},
        functions=functions if any(each.parameters for each in functions.values()) else {},
        costs=read_costs(entries.get("costs", {}), channel, symbols, reader, place / "costs"),
        symbols={name: tuple(symbols[name]) for name in (*inputs, *states) if name in symbols},
        silence=_silence(entries["nodes"], declared, place),
    )
    for name, formula in formulas.items():
        require_bits_beside_oplus(formula, channel, symbols, parameters)
        if name in symbols:
            require_listed_values(formula, symbols[name], channel, symbols, parameters)
    check_symbol_orders(channel, entries, _half_duplex_inputs(entries["nodes"], place))
    return with_whole_outputs(channel, formulas, symbols, parameters)


def _read_alphabets(
    entries: Mapping[str, Any],
    signals: Sequence[str],
    noises: Collection[str],
    reader: FormulaReader,
    place: Place,
) -> _Declared:
    declared = _Declared({}, {}, {})
    for name, entry in by_known_name(entries.get("alphabets", {}), signals, place).items():
        here = place / name
        if name not in signals:
            raise here.error(unknown_signal(name, signals))
        size = entry
        if alphabet := read_alphabet(entry, here):
            declared.symbols[name] = alphabet
            size = len(alphabet)
        elif name in noises:
            raise here.error("a noise takes a list of symbols here, or nothing")
        elif isinstance(entry, Mapping):
            keys = fields.record(entry, here, ("size", "silent"))
            if type(keys["silent"]) is not int or keys["silent"] < 0:
                raise (here / "silent").error("expected a position: 0, 1, 2, ...")
            declared.silent[name] = keys["silent"]
            size = keys["size"]
        if name not in noises:
            declared.sizes[name] = reader.constant(size, here)
    return declared


def _half_duplex_inputs(nodes: Mapping[str, Any], place: Place) -> dict[str, str]:
    """Each with its node."""
    return {
        name: node
        for node, entry in nodes.items()
        if "half" in entry.get("duplex", "full").lower()
        for name in fields.names(entry.get("sends", []), place / "nodes" / node)
    }


def _silence(nodes: Mapping[str, Any], declared: _Declared, place: Place) -> dict[str, int]:
    """Where each half-duplex node's inputs have the symbol 0, if that is not first."""
    positions = {}
    for name, node in _half_duplex_inputs(nodes, place).items():
        alphabet = declared.symbols.get(name)
        if alphabet is None:
            positions[name] = declared.silent.get(name, 0)
        elif Fraction(0) in alphabet:
            positions[name] = alphabet[Fraction(0)]
        elif nodes[node].get("hears"):  # a node that hears nothing gains nothing by listening
            raise (place / "alphabets" / name).error(
                f"{quoted(node)} is half-duplex and sends 0 while it listens, but the symbols "
                f"are {listed(alphabet)}; list the silent symbol as 0"
            )
    for name in declared.silent:
        if name not in positions:
            raise (place / "alphabets" / name).error("'silent' is for a half-duplex node's input")
    return {name: position for name, position in positions.items() if position}


def _read_noise(masses: Any, subject: Subject, place: Place) -> Table:
    alphabet = subject.alphabets.get(subject.output)
    if is_distribution(masses):
        masses = distribution_rows([masses], place, alphabet)
    elif is_pandas(masses) and alphabet is None:
        masses = [noise_masses(masses, subject.output, place)]
    elif not is_pandas(masses) and not isinstance(masses, str):
        masses = [masses]
    elif isinstance(masses, str):
        masses = masses.replace("\n", " ")  # numpy wraps a long row
    table = table_of(masses, subject, place)
    rows, columns = table.numbers.shape
    if rows > 1 or columns != len(alphabet or range(columns)):
        raise place.error("expected one row, with a probability for each symbol")
    return table


def _read_given(value: object, signals: Collection[str], place: Place) -> tuple[str, ...]:
    names = [meant_by_text(each, signals, place) for each in fields.names(value, place)]
    for name in names:
        if name not in signals:
            raise place.error(unknown_signal(name, signals))
    return fields.names(names, place)


def _read_output_table(
    entry: object, signals: Collection[str], subject: Subject, place: Place, folder: Path | None
) -> Table:
    optional = ("rows", "file", "sheet", "variable", "normalise", "normalize", "totals")
    keys = fields.record(entry, place, ("given",), optional)
    has_counts = keys.get("normalise", keys.get("normalize", False))
    if not isinstance(has_counts, bool):
        raise (place / "normalise").error(f"expected true or false, not {quoted(has_counts)}")
    has_totals = keys.get("totals")
    if not isinstance(has_totals, bool | None):
        raise (place / "totals").error(f"expected true or false, not {quoted(has_totals)}")
    subject = subject._replace(has_totals=has_totals)
    given = _read_given(keys["given"], signals, place / "given")
    alphabets = {n: each for n, each in subject.alphabets.items() if n in (*given, subject.output)}
    subject = subject._replace(given=given, alphabets=alphabets, has_counts=has_counts)
    if ("rows" in keys) == ("file" in keys):
        raise place.error("a table has either 'rows' or 'file'")
    if "rows" in keys:
        rows = keys["rows"]
        if isinstance(rows, list | tuple) and rows and all(map(is_distribution, rows)):
            rows = distribution_rows(rows, place / "rows", alphabets.get(subject.output))
        return table_of(rows, subject, place / "rows")
    if folder is None:
        raise (place / "file").error("the table must be written out here, under 'rows'")
    part = next((fields.text(keys[k], place / k) for k in ("sheet", "variable") if k in keys), None)
    return read_table_file(beside(folder, keys["file"], place / "file"), subject, part)
