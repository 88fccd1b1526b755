"""A linear network's bounds as formulas over all gains, and searches for counterexamples."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import z3

from infobounds.converse.families.family import family_named
from infobounds.converse.genie.limits import require_modest
from infobounds.converse.linear.compiled import distinct_formulas
from infobounds.converse.linear.minors import SymbolicRanks
from infobounds.converse.linear.ranks import terms_by_elimination
from infobounds.converse.linear.series import terms_by_series
from infobounds.converse.symbolic.space import USE_VERIFY, Formula, ParameterSpace
from infobounds.converse.terms import CHAINS, ENTROPIES, Bound, members, rate_weights
from infobounds.maths.expressions.exact import evaluate
from infobounds.maths.expressions.linear_form import LinearRow
from infobounds.maths.expressions.tree import Expression
from infobounds.maths.polyhedra.region import Face, Region
from infobounds.maths.rationals import Vector, json_numbers, json_values
from infobounds.network.bounds.faces import distinct_terms
from infobounds.network.linear_channel import LinearChannel
from infobounds.network.model import Network
from infobounds.support.errors import InputError, LimitError
from infobounds.support.progress import pulse

MAX_BOUNDS = 5000


@dataclass(frozen=True)
class Counterexample:
    """Where two regions differ. That bounds do not prove a claim does not make it false.

    Attributes:
        parameters: The smallest such values.
        point: Rates that lie in one region and not in the other.

    Examples:
        >>> wrong = infobounds.load("relay").with_claim(["R <= sr"])
        >>> found = infobounds.prove(wrong).counterexample
        >>> {name: int(value) for name, value in found.parameters.items()}, found.point
        ({'sr': 0, 'sd': 1, 'rd': 0}, (Fraction(1, 1),))
    """

    parameters: Mapping[str, Fraction]
    point: Vector

    def to_dict(self) -> dict[str, Any]:
        return {"parameters": json_values(self.parameters), "point": json_numbers(self.point)}


class Constraint(NamedTuple):
    """weights·R <= value. `bound` is the chain whose exact value this is, if there is one."""

    weights: Vector
    value: Expression
    bound: Bound | None = None


def require_genie_for(family: str, options: Mapping[str, object]) -> None:
    """Refuse any of these options that is given with a family that has no atoms."""
    for flag, value in options.items():
        if value and not family_named(family).takes_atoms:
            raise InputError(f"{flag} goes with --family genie")


class SymbolicModel:
    def __init__(
        self,
        network: Network,
        family: str,
        depth: int | None,
        assume: Sequence[Expression],
    ) -> None:
        channel = network.channel
        if not isinstance(channel, LinearChannel) or channel.shifts is None:
            raise network.place.error(f"the channel is not given by gains alone. {USE_VERIFY}")
        network.require_full_duplex()
        declared = family_named(family, depth)
        if declared.form == ENTROPIES:
            require_modest(network)
        self.network, self.space = network, ParameterSpace(network, assume)
        self.has_chains = declared.form == CHAINS  # if not, its bounds are searched for
        self.bounds = declared.bounds(network, depth or declared.depth)
        constants = self.space.constants
        fixed = [gain for gain in channel.gains if gain.names() <= constants.keys()]
        self.absent = [gain for gain in fixed if not evaluate(gain, constants)]
        try:
            self.ranks = SymbolicRanks(network, self.absent)
            self._distinct = distinct_formulas(self.ranks, self.bounds)
            if len(self._distinct) > MAX_BOUNDS:
                raise network.place.limit(
                    f"there are {len(self._distinct):,} distinct bounds; "
                    f"the limit is {MAX_BOUNDS:,}"
                )
        except LimitError as error:
            raise LimitError(f"{error}. {USE_VERIFY}") from None
        if self.space.find() is None:
            raise network.place.error("the assumptions hold for no values of the parameters")
        self._require_natural(channel)

    def _require_natural(self, channel: LinearChannel) -> None:
        gains = list(map(self.space.number, channel.gains))
        capacities = [self.space.number(link.capacity) for link in self.network.links]
        faults = [value < 0 for value in gains + capacities]
        faults += [z3.Not(z3.IsInt(gain)) for gain in gains if not z3.is_int(gain)]
        if (values := self.space.smallest(self.space.any_of(faults))) is not None:
            try:
                channel.levels(values)
                self.network.with_parameters(**values).capacities()
            except InputError as error:
                raise InputError(f"{error}. Rule such values out by an assumption") from None

    @cached_property
    def over_reals(self) -> SymbolicModel:
        """The same at all real gains, unless some formula in the network rounds."""
        network = self.network
        sizes = [*network.linear_channel("").gains, *(link.capacity for link in network.links)]
        nodes = (node for formula in [*sizes, *self.space.assume] for node in formula.walk())
        if any(node.op in ("//", "%") for node in nodes):
            return self
        wider = copy(self)
        wider.space = ParameterSpace(network, self.space.assume, relaxed=self.space)
        wider.space.require_not_negative(sizes)
        return wider

    def computed(self, bounds: Iterable[Bound] | None = None) -> list[Constraint]:
        """The constraints of these bounds; by default, enough of them for the whole family."""
        count = len(self.network.rates)
        if bounds is None:
            bounds = self._distinct
        return [
            Constraint(rate_weights(bound.messages, count), self.ranks.formula(bound), bound)
            for bound in bounds
        ]

    def written(self, rows: Iterable[LinearRow]) -> list[Constraint]:
        return [Constraint(tuple(map(self.space.constant, r.weights)), r.value) for r in rows]

    def escapes(self, inner: Sequence[Constraint], outer: Sequence[Constraint]) -> Formula:
        """Some rate point satisfies all of `inner` and not all of `outer`."""

        def holds(constraint: Constraint) -> Formula:
            pulse()
            pairs = zip(constraint.weights, self.space.rates)
            terms = [r if w == 1 else self.space.real(w) * r for w, r in pairs if w]
            total = sum(terms[1:], terms[0]) if terms else self.space.real(0)
            return total <= self.space.number(constraint.value)

        is_outside = z3.Not(self.space.all_of(map(holds, outer)))
        return self.space.all_of([*map(holds, inner), is_outside])

    def counterexample(
        self, inner: Sequence[Constraint], outer: Sequence[Constraint]
    ) -> Counterexample | None:
        """The smallest gains at which `inner` escapes `outer`, confirmed by elimination."""
        values = self.space.smallest(self.escapes(inner, outer))
        if values is None:
            return None
        network = self.network.with_parameters(**values)
        point = _by_elimination(network, inner).point_outside(_by_elimination(network, outer))
        if point is None:
            raise ArithmeticError(f"elimination does not confirm z3's counterexample {values}")
        return Counterexample(network.parameters, point)


def _by_elimination(network: Network, constraints: Sequence[Constraint]) -> Region:
    terms = distinct_terms(each.bound for each in constraints if each.bound)
    try:
        ranks = dict(zip(terms, terms_by_elimination(network, terms)))
    except LimitError:
        ranks = dict(zip(terms, terms_by_series(network, terms)))
    faces = []
    for weights, value, bound in constraints:
        if bound is None:
            faces.append(Face(weights, evaluate(value, network.parameters)))
        else:
            links = sum(members(bound.links, network.capacities()), Fraction(0))
            faces.append(Face(weights, links + sum(ranks[term] for term in bound.terms)))
    return Region(network.rates, tuple(faces))
