"""Exact values from ranks over the field, on linear and wired networks."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from infobounds.converse.engines.engine import Engine, Problem, Request
from infobounds.converse.genie.limits import require_modest
from infobounds.converse.polytope import Polytope
from infobounds.converse.solution import Kind, Solution
from infobounds.converse.terms import CHAINS, ENTROPIES, Bound
from infobounds.network.model import Network
from infobounds.support.errors import InputError

if TYPE_CHECKING:
    from infobounds.converse.linear.compiled import CompiledFaces


def _kind(request: Request) -> Kind:
    network = request.network
    if request.inputs == "given" and request.form == CHAINS:
        raise InputError("--engine rank takes uniform inputs only; use --engine dit")
    if request.inputs == "given":
        raise InputError("--family genie works with ranks; leave out --engine and --inputs")
    if request.form == ENTROPIES and (network.inputs or network.outputs):
        network.linear_channel("--family genie")
    if request.form == ENTROPIES:
        require_modest(network)
    return "exact"


def _solve_chains(problem: Problem) -> Solution:
    from infobounds.converse.linear.ranks import rank_faces

    if problem.network.half_duplex:
        from infobounds.converse.linear.scheduling import ScheduledRegion

        return ScheduledRegion(problem.network, problem.bounds)
    return Polytope(problem.network, rank_faces(problem.network, problem.bounds))


def _solve_entropies(problem: Problem) -> Solution:
    from infobounds.converse.genie.region import GenieRegion

    return GenieRegion(problem.network, problem.atoms)


def _compile(network: Network, bounds: Sequence[Bound]) -> CompiledFaces | None:
    from infobounds.converse.linear.compiled import CompiledFaces

    # The best schedule changes from tuple to tuple, and the faces' weights with it.
    return None if network.half_duplex else CompiledFaces(network, bounds)


ENGINE = Engine(
    {CHAINS: _solve_chains, ENTROPIES: _solve_entropies},
    _kind,
    is_default=lambda request: request.network.model == "linear" and request.inputs != "given",
    models=("linear",),
    in_bulk=_compile,
    libraries=("infobounds.converse.linear.ranks",),
)
