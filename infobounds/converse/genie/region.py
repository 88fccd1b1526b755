"""The genie region: the program over block entropies, projected exactly onto the rates."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, cached_property, partial
from typing import Any

from infobounds.converse.genie.atoms import Atoms
from infobounds.converse.genie.lattice import MAX_CLOSED_SETS, Lattice, Step
from infobounds.converse.genie.proofs import GenieProof
from infobounds.converse.solution import Kind, Support
from infobounds.converse.terms import members
from infobounds.maths.polyhedra.region import Face, Region
from infobounds.maths.polyhedra.sparse_matrix import SparseMatrix
from infobounds.maths.polyhedra.sparse_programs import Optimum, SparseProgram
from infobounds.maths.polyhedra.vertices import face_directions
from infobounds.maths.rationals import Vector, json_number, json_numbers
from infobounds.network.model import Network

_STEPS_LOADED_AT_ONCE = 6000
_SETS_ALL_PAIRED = 150
_LAZY_RULES = ("submodularity", "levels")


class GenieRegion:
    kind: Kind = "exact"

    def __init__(
        self, network: Network, extra_atoms: Sequence[str], most_sets: int = MAX_CLOSED_SETS
    ) -> None:
        self._network, self._atoms = network, Atoms(network, extra_atoms)
        self._lattice = lattice = Lattice(self._atoms, most_sets)
        closed = (self._atoms.closure(1 << index) for index in range(len(network.rates)))
        self._rate_variables = [lattice.index[each] for each in closed]
        self._steps, self._forms = lattice.distinct(lattice.steps())
        self._solve, self._proof = cache(self._find_optimum), cache(self._find_proof)

    @cached_property
    def _program(self) -> SparseProgram:
        # Caps that no rate reaches keep the program bounded while most steps are left out.
        caps = [{variable: 1} for variable in self._rate_variables if variable >= 0]
        costs = [step.cost for step in self._steps]
        costs += [self._atoms.size(self._atoms.signals) + 1] * len(caps)
        first = None
        if len(self._steps) > _STEPS_LOADED_AT_ONCE:  # the rest join when they are violated
            first = [i for i, step in enumerate(self._steps) if step.rule not in _LAZY_RULES]
            first += range(len(self._steps), len(costs))
        return SparseProgram(
            SparseMatrix.of(len(self._lattice.sets) - 1, self._forms + caps), costs, first
        )

    def _target(self, weights: Vector) -> list[Fraction | int]:
        target: list[Fraction | int] = [0] * (len(self._lattice.sets) - 1)
        for variable, weight in zip(self._rate_variables, weights):
            if variable >= 0 and weight > 0:
                target[variable] += weight
        return target

    def _find_optimum(self, weights: Vector) -> tuple[Optimum, Vector]:
        target = self._target(weights)
        if not any(target):
            return Optimum(Fraction(0), {}, ()), (Fraction(0),) * len(weights)
        optimum = self._program.solve(target)
        return optimum, tuple(
            optimum.point[v] if v >= 0 else Fraction(0) for v in self._rate_variables
        )

    @cached_property
    def _region(self) -> Region:
        directions = face_directions(len(self._network.rates), lambda w: self._solve(w)[1])
        return Region(self._network.rates, tuple(map(self._face, directions)))

    def _face(self, weights: Vector) -> Face:
        proof = GenieProof(self._atoms, weights, partial(self._proof, weights))
        return Face(
            weights, self._solve(weights)[0].value, "a genie bound; see its proof", proof=proof
        )

    def _find_proof(self, weights: Vector) -> list[tuple[Fraction, Step]]:
        """Among the proofs of the best bound, one with little total weight and so few steps."""
        optimum, lattice = self._solve(weights)[0], self._lattice
        if not optimum.weights:
            return []
        found = [self._steps[index] for index in optimum.weights]
        sets = lattice.sets
        if len(sets) > _SETS_ALL_PAIRED:
            used = {0, *(atoms for step in found for side in step.sides() for atoms in side)}
            sets = list({self._atoms.closure(atoms) for atoms in used})[: 2 * _SETS_ALL_PAIRED]
        others = self._steps if len(self._steps) <= 10 * _STEPS_LOADED_AT_ONCE else []
        steps, forms = lattice.distinct([*found, *others, *lattice.long_steps(sets)])
        # Every mix of steps that are tight at the optimum proves the same value.
        tight = [
            index
            for index, (step, form) in enumerate(zip(steps, forms))
            if sum(c * optimum.point[variable] for variable, c in form.items()) == step.cost
        ]
        columns = SparseMatrix.of(len(lattice.sets) - 1, [forms[index] for index in tight])
        shortest = SparseProgram(columns, [1] * len(tight)).solve(self._target(weights))
        return [(weight, steps[tight[index]]) for index, weight in shortest.weights.items()]

    def region(self, directions: Sequence[Vector]) -> Region:
        return self._region

    def support(self, weights: Vector) -> Support:
        optimum, point = self._solve(weights)
        point = tuple(rate if weight >= 0 else Fraction(0) for rate, weight in zip(point, weights))
        return Support(weights, optimum.value, optimum.value, point)

    def evidence(self, directions: Sequence[Vector]) -> dict[str, Any]:
        names = self._atoms.names

        def entry(weight: Fraction, step: Step) -> dict[str, Any]:
            sets = {"given": self._atoms.generators(step.given) if step.given else 0}
            sets |= {"first": 0 if step.nodes else step.first, "second": step.second}
            listed = {key: list(members(atoms, names)) for key, atoms in sets.items() if atoms}
            nodes = {"nodes": list(step.nodes)} if step.nodes else {}
            return {"rule": step.rule, **listed, **nodes, "multiplier": json_number(weight)}

        statements = [
            {
                "weights": json_numbers(weights),
                "bound": json_number(self._solve(weights)[0].value),
                "steps": [entry(*each) for each in self._proof(weights)],
            }
            for weights in directions
        ]
        return {"kind": "genie", "atoms": self._atoms.derived, "statements": statements}
