"""Checking a list of statements, each an outer bound."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from infobounds.checking.certificates.chain_check import LinearTerms, check_chains
from infobounds.checking.certificates.statements import (
    Findings,
    NotProved,
    Statement,
    read_statement,
)
from infobounds.maths.expressions.parser import written_name
from infobounds.maths.rationals import weighted_sum
from infobounds.network.model import Network
from infobounds.support import fields
from infobounds.support.errors import Place

Entries = Mapping[str, Any]
Check = Callable[[Statement], None]  # raises NotProved


def _chains(entries: Entries, network: Network, place: Place) -> Check:
    if network.model == "linear":
        return partial(check_chains, network=network, terms=LinearTerms(network))
    from infobounds.checking.certificates.discrete_check import DiscreteTerms

    terms = DiscreteTerms(network, entries.get("terms", []), place / "terms")
    return partial(check_chains, network=network, terms=terms)


def _genie(entries: Entries, network: Network, place: Place) -> Check:
    from infobounds.checking.certificates.genie_check import GenieChecker

    return GenieChecker(network, entries.get("atoms", []), place / "atoms")


STATEMENT_CHECKS = {"chains": _chains, "genie": _genie}


def check_bound(value: object, network: Network, place: Place) -> Findings:
    statements, faults = proved_statements(value, network, place)
    if not statements and not faults:
        faults.append("the certificate states nothing")
    return Findings([statement_text(each) for each in statements], faults)


def proved_statements(
    value: object, network: Network, place: Place
) -> tuple[list[Statement], list[str]]:
    """The statements that hold, and why each other one does not."""
    entries = fields.record(value, place, ("kind", "statements"), ("terms", "atoms"))
    kind = fields.choice(entries["kind"], place / "kind", "kind", STATEMENT_CHECKS)
    check = STATEMENT_CHECKS[kind](entries, network, place)
    proved, faults = [], []
    for index, entry in enumerate(fields.sequence(entries["statements"], place / "statements")):
        statement = read_statement(entry, network, place / "statements" / index)
        try:
            check(statement)
            proved.append(statement)
        except NotProved as fault:
            faults.append(f"statements[{index}], {statement_text(statement)}: {fault}")
    return proved, faults


def statement_text(statement: Statement) -> str:
    is_float = isinstance(statement.entries["bound"], float)
    left = weighted_sum(statement.weights.values(), map(written_name, statement.weights))
    return f"{left} <= {float(statement.bound) if is_float else statement.bound}"
