"""Exact cut-set bounds on a large network of links alone, from maximum flows."""

from __future__ import annotations

from infobounds.converse.engines.engine import Engine, Problem, Request
from infobounds.converse.polytope import Polytope
from infobounds.converse.solution import Kind, Solution
from infobounds.converse.terms import CUTS
from infobounds.support.errors import InputError


def _kind(request: Request) -> Kind:
    if not request.network.is_wired:
        raise request.network.place.error("--engine maxflow needs a network of links alone")
    if request.inputs == "given":
        raise InputError("a network of links alone has no inputs; leave out --inputs")
    return "exact"


def _solve(problem: Problem) -> Solution:
    from infobounds.converse.linear.minimum_cuts import minimum_cut_faces

    return Polytope(problem.network, minimum_cut_faces(problem.network))


ENGINE = Engine(
    {CUTS: _solve},
    _kind,
    libraries=("infobounds.converse.linear.minimum_cuts",),
)
