"""The choice of bound family and engine, and the solution that it leads to."""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from infobounds.converse.families.table import check_family, family_bounds
from infobounds.converse.polytope import Polytope
from infobounds.converse.solution import Kind, Solution
from infobounds.converse.terms import Bound
from infobounds.network.model import Network
from infobounds.support.defaults import DEFAULT_DEPTH, DEFAULT_TOLERANCE, ENGINES
from infobounds.support.errors import InputError, quoted, unknown


@dataclass(frozen=True, eq=False)
class Method:
    """Checked options, with `auto` resolved. Make one with `choose_method`."""

    family: str
    depth: int | None
    engine: str
    kind: Kind
    inputs: Any
    tolerance: float
    atoms: tuple[str, ...]

    def bounds(self, network: Network) -> list[Bound]:
        return [] if self.family == "genie" else family_bounds(network, self.family, self.depth)

    def check_size(self, network: Network) -> None:
        """Refuse a job that is too large for an enumerating engine."""
        if self.engine != "rank":
            from infobounds.converse.discrete.enumeration import joint_input_sizes

            joint_input_sizes(network, self.engine)

    def solve(self, network: Network, bounds: Sequence[Bound]) -> Solution:
        """Run the engine. `bounds` is `self.bounds(network)`, which a sweep makes only once."""
        # Engines are imported on use: most of them cost more to import than a rank job takes.
        if self.family == "genie":
            from infobounds.converse.genie.region import GenieRegion

            return GenieRegion(network, self.atoms)
        if self.engine == "rank":
            from infobounds.converse.linear.ranks import rank_faces

            return Polytope(network, rank_faces(network, bounds))
        self.check_size(network)
        if self.kind == "exact":
            from infobounds.converse.discrete.entropies import dit_faces

            return Polytope(network, dit_faces(network, bounds))
        if self.kind == "evaluation":
            from infobounds.converse.discrete.evaluation import Evaluation

            return Evaluation(network, bounds, self.inputs)
        from infobounds.converse.discrete.brackets import Brackets

        return Brackets(network, bounds, self.engine, self.tolerance)


def choose_method(
    network: Network,
    family: str = "cooperation",
    depth: int | None = None,
    engine: str = "auto",
    inputs: Any = "optimized",
    tolerance: float = DEFAULT_TOLERANCE,
    atoms: Sequence[str] = (),
) -> Method:
    check_family(family, depth)
    if engine not in ENGINES:
        raise InputError(unknown("engine", engine, ENGINES))
    if not isinstance(tolerance, numbers.Real) or not 0 < float(tolerance) <= 1:
        raise InputError(f"--tolerance is above 0 and at most 1, not {quoted(tolerance)}")
    if atoms and family != "genie":
        raise InputError("--atom goes with --family genie")
    word = inputs if isinstance(inputs, str) else ""
    if engine == "rank" and network.model != "linear":
        raise network.place.error("--engine rank needs a linear network; use --engine newton")
    is_given = word not in ("optimized", "uniform")
    kind: Kind
    if family == "genie":
        if engine not in ("auto", "rank") or is_given:
            raise InputError("--family genie works with ranks; leave out --engine and --inputs")
        if network.inputs or network.outputs:
            network.linear_channel("--family genie")
        engine, kind = "rank", "exact"
    elif network.model == "linear" and not is_given and engine in ("auto", "rank"):
        engine, kind = "rank", "exact"
    elif engine == "dit" or word != "optimized":
        if engine == "rank":
            raise InputError("--engine rank takes uniform inputs only; use --engine dit")
        engine, inputs = "dit", inputs if is_given else "uniform"
        kind = "exact" if network.model == "linear" and not is_given else "evaluation"
    else:
        engine, kind = "newton" if engine == "auto" else engine, "bracket"
    depth = {"cutset": 1, "cooperation": depth or DEFAULT_DEPTH}.get(family)
    atoms = (atoms,) if isinstance(atoms, str) else tuple(atoms)
    return Method(family, depth, engine, kind, inputs, float(tolerance), atoms)
