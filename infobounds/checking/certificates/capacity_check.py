"""Checking both halves at one tuple: outer bounds, schemes, and that the two meet."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from infobounds.checking.certificates.bound_check import proved_statements, statement_text
from infobounds.checking.certificates.statements import Findings, Statement
from infobounds.checking.schemes.checking import scheme_faults
from infobounds.checking.schemes.stationary import read_parts
from infobounds.maths.polyhedra.pruning import outermost
from infobounds.maths.polyhedra.vertices import vertices_and_rays
from infobounds.maths.rationals import Vector
from infobounds.network.model import Network
from infobounds.support import fields
from infobounds.support.errors import Place


def check_capacity(value: object, network: Network, place: Place) -> Findings:
    entries = fields.record(value, place, ("kind", "verdict", "converse", "schemes"))
    verdict = fields.choice(entries["verdict"], place / "verdict", "verdict", ("capacity", "gap"))
    statements, achieved, faults = list[Statement](), list[Vector](), list[str]()
    for index, entry in enumerate(fields.sequence(entries["converse"], place / "converse")):
        proved, failed = proved_statements(entry, network, place / "converse" / index)
        statements += proved
        faults += [f"converse[{index}].{fault}" for fault in failed]
    for index, entry in enumerate(fields.sequence(entries["schemes"], place / "schemes")):
        here = place / "schemes" / index
        scheme = read_parts(network, fields.record(entry, here, ("parts",))["parts"], here)
        if fault := next(scheme_faults(scheme), None):
            faults.append(f"schemes[{index}]: {fault}")
        else:
            achieved.append(scheme.rates)
    if verdict == "capacity":
        faults += _unreached(statements, achieved, len(network.rates))
    elif not statements and not faults:
        faults.append("the certificate states nothing")
    return Findings(list(map(statement_text, statements)), faults, achieved, verdict)


def _unreached(
    statements: Sequence[Statement], achieved: Sequence[Vector], size: int
) -> Iterator[str]:
    """Time sharing and sending zeros reach the rest of the region from its outermost corners."""
    rows = [list(each.weights.values()) for each in statements]
    corners, rays = vertices_and_rays(size, rows, [each.bound for each in statements])
    if rays:
        yield "the bounds leave a rate without limit, so they are no capacity region"
        return
    for corner in outermost(corners):
        if any(corner) and not any(all(a >= b for a, b in zip(p, corner)) for p in achieved):
            yield f"no scheme reaches the corner ({', '.join(map(str, corner))})"
