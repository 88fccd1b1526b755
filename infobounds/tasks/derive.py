"""The computed region in closed form, for all gains."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from infobounds.converse.faces import simplest_first
from infobounds.converse.symbolic.closed_forms import ClosedForms
from infobounds.converse.symbolic.forms import cost
from infobounds.converse.symbolic.model import Constraint, SymbolicModel
from infobounds.converse.terms import Bound, named, rate_weights
from infobounds.maths.expressions.claims import read_assumptions, read_claim
from infobounds.maths.expressions.parser import PRECEDENCE, written_name
from infobounds.maths.expressions.printing import expression_text
from infobounds.maths.expressions.tree import Expression
from infobounds.maths.information.chain_bound import ChainBound
from infobounds.maths.rationals import json_values, weighted_sum
from infobounds.network.model import Network
from infobounds.support.defaults import DEFAULT_TIMEOUT
from infobounds.support.display import Displayed
from infobounds.support.errors import Place
from infobounds.tasks.subjects import all_gains_subject, fixed_values


@dataclass(frozen=True)
class Derivation(Displayed):
    """Inequalities fit for a claim, proved to give the computed region, each with its chain."""

    region: tuple[str, ...]
    bounds: tuple[ChainBound, ...] = field(repr=False)
    assume: tuple[str, ...]
    network: Network = field(repr=False)

    @property
    def fixed(self) -> dict[str, Fraction]:
        return fixed_values(self.network)

    def claim(self) -> str:
        """The text of a [claim] section. It assumes the values of the fixed parameters."""
        assume = [*(f"{written_name(n)} == {v}" for n, v in self.fixed.items()), *self.assume]
        lines = ["[claim]", "region = [", *(f"  {_toml(each)}," for each in self.region), "]"]
        lines += [f"assume = [{', '.join(map(_toml, assume))}]"] if assume else []
        return "\n".join(lines)

    def to_dict(self) -> dict[str, Any]:
        return {
            "region": list(self.region),
            "reasons": [str(bound) for bound in self.bounds],
            "assume": list(self.assume),
            "fixed": json_values(self.fixed),
            **all_gains_subject(self.network),
        }


def _toml(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def derive(
    network: Network,
    *,
    family: str = "cooperation",
    depth: int | None = None,
    assume: Sequence[str] = (),
    timeout: float = DEFAULT_TIMEOUT,
) -> Derivation:
    """The region as a formula in the parameters that are not fixed. Any claim is ignored."""
    network, place = network.with_claim(None), Place("the derived region")
    conditions = read_assumptions(assume, network.parameters)
    model = SymbolicModel(network, family, depth, conditions, timeout)
    raw, forms = model.computed(), ClosedForms(model)

    def implies(given: Sequence[Constraint], asked: Sequence[Constraint]) -> bool:
        return model.space.find(model.escapes(given, asked)) is None

    plain = {each.bound: forms.value(each.bound, cases=False) for each in raw if each.bound}
    kept = sorted(raw, key=lambda each: cost(plain[each.bound]) if each.bound else 0)
    for each in kept[::-1]:
        if implies([other for other in kept if other is not each], [each]):
            kept.remove(each)
    values: dict[Bound, Expression] = {}
    for index, each in enumerate(kept):
        # Leave out a cancellation that never decides the region.
        assert each.bound is not None
        kept[index] = Constraint(each.weights, plain[each.bound])
        if not implies(kept, [each]):
            kept[index] = Constraint(each.weights, forms.value(each.bound, cases=True))
        values[each.bound] = kept[index].value

    order = simplest_first(bound.messages for bound in values)
    bounds = sorted(values, key=lambda bound: order.index(bound.messages))
    rates = [written_name(rate) for rate in network.rates]
    sums = (weighted_sum(rate_weights(bound.messages, len(rates)), rates) for bound in bounds)
    sides = (expression_text(values[bound], PRECEDENCE["+"]) for bound in bounds)
    region = tuple(f"{left} <= {right}" for left, right in zip(sums, sides))
    printed = model.written(
        read_claim({"region": region}, network.rates, network.parameters, place).rows
    )
    if not (implies(raw, printed) and implies(printed, raw)):
        raise ArithmeticError("the simplified region differs from the computed one")
    reasons = tuple(named(bound, network) for bound in bounds)
    return Derivation(region, reasons, tuple(each.text for each in conditions), network)
