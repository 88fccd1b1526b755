"""Proving information inequalities from Shannon's, with an exactly checked dual."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from infobounds.display import Displayed
from infobounds.errors import Place, quoted
from infobounds.network.model import FrozenMap
from infobounds.rationals import integer_multiple, json_values, linear_text, weighted_sum
from infobounds.regions.sparse_programs import Columns, Optimum, SparseProgram
from infobounds.shannon.cone import Basic, among, chain_rule_sets, elemental
from infobounds.shannon.notation import (
    Form,
    Relation,
    Variables,
    is_term,
    read_condition,
    read_relations,
)

_SHORTEN_UP_TO = 7  # variables


@dataclass(frozen=True)
class InequalityResult(Displayed):
    """`proof` writes the goal's slack as a sum of non-negative parts, one to a line.

    `polymatroid` is an entropy function that obeys every Shannon-type inequality and the
    conditions, and breaks the goal. It need not come from any distribution, so is no disproof.
    """

    verdict: Literal["proved", "not_provable"]
    variables: tuple[str, ...]
    proof: tuple[str, ...] = ()
    polymatroid: Mapping[str, Fraction] | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict,
            "variables": list(self.variables),
            "proof": list(self.proof),
            "polymatroid": None if self.polymatroid is None else json_values(self.polymatroid),
        }


class _Fact(NamedTuple):
    """A non-negative form with integer coefficients. Key 0 is the constant."""

    form: Mapping[int, int]
    source: Basic | Relation | None
    scale: int = 1


def prove_inequality(goal: str, given: Sequence[str] = ()) -> InequalityResult:
    """Whether Shannon-type inequalities imply the goal under the conditions."""
    given = [given] if isinstance(given, str) else given
    goals = _over_terms(read_relations(goal, Place("the goal")), Place("the goal"))
    conditions = []
    for index, text in enumerate(given):
        place = Place(f"condition {index + 1}")
        conditions += _over_terms(read_condition(text, place), place)
    variables = Variables(
        (t for each in goals + conditions for t in each.weights), Place("the goal")
    )
    facts = [_Fact({0: 1}, None)]
    for condition in conditions:
        slack = _slack(condition, variables)
        numerators, scale = integer_multiple(slack.values())
        facts.append(_Fact(dict(zip(slack, numerators)), condition, scale))
    count, lines = len(variables.names), list[str]()
    if (
        any(0 in fact.form for fact in facts[1:])
        and not _decide({0: Fraction(-1)}, facts, count)[0].value
    ):
        raise Place("the conditions").error("no entropies satisfy them all, so they prove anything")
    for each in goals:
        optimum, used = _decide(_slack(each, variables), facts, count)
        if optimum.value:
            polymatroid = _polymatroid(optimum, _slack(each, variables), facts, variables)
            return InequalityResult("not_provable", variables.names, polymatroid=polymatroid)
        lines += _proof_lines(each, optimum, used, variables)
    return InequalityResult("proved", variables.names, tuple(lines))


def _over_terms(relations: list[Relation], place: Place) -> list[Relation]:
    for relation in relations:
        for name in relation.weights:
            if not is_term(name):
                where = f"column {relation.text.find(name) + 1} of {quoted(relation.text, 90)}"
                raise place.error(f"expected H(...) or I(...), not {quoted(name)} ({where})")
        if relation.strict:
            raise place.error("write <= or >=; entropies can be 0, so little holds strictly")
    return relations


def _slack(relation: Relation, variables: Variables) -> Form:
    form = {mask: -weight for mask, weight in variables.form(relation.weights).items()}
    return form | ({0: relation.value} if relation.value else {})


def _decide(goal: Form, facts: list[_Fact], count: int) -> tuple[Optimum, list[_Fact]]:
    """How far the goal is from a sum of facts: 0 if it is one. Try few entropies first."""
    mentioned = {*goal, *(mask for fact in facts for mask in fact.form)}
    few = among(chain_rule_sets(mentioned, count))
    if few:
        used = facts + [_Fact(basic.form(), basic) for basic in few]
        if not _distance(goal, used, count).value:
            return _shortest(goal, used), used
    used = facts + [_Fact(basic.form(), basic) for basic in elemental(count)]
    optimum = _distance(goal, used, count)
    if optimum.value or count > _SHORTEN_UP_TO:
        return optimum, used
    used += [_Fact(basic.form(), basic) for basic in among(range(1 << count))]
    return _shortest(goal, used), used


def _solve(goal: Form, forms: list[Mapping[int, int]], costs: list[int]) -> Optimum:
    rows = {mask: row for row, mask in enumerate(sorted({*goal}.union(*forms)))}
    columns = Columns.of(len(rows), [{rows[m]: c for m, c in form.items()} for form in forms])
    return SparseProgram(columns, costs).solve([goal.get(mask, 0) for mask in rows])


def _distance(goal: Form, facts: list[_Fact], count: int) -> Optimum:
    # Enough of H(everything) and of the constant makes any goal true; pay for each.
    helpers = [{(1 << count) - 1: -1}, {0: -1}]
    return _solve(goal, [*(fact.form for fact in facts), *helpers], [0] * len(facts) + [1, 1])


def _shortest(goal: Form, facts: list[_Fact]) -> Optimum:
    return _solve(goal, [fact.form for fact in facts], [1] * len(facts))._replace(value=Fraction(0))


def _polymatroid(
    optimum: Optimum, goal: Form, facts: list[_Fact], variables: Variables
) -> Mapping[str, Fraction]:
    unit, *entropies = (-each for each in optimum.point)
    count = len(entropies)
    if not any(0 in form for form in [goal, *(fact.form for fact in facts[1:])]):
        entropies = list(map(Fraction, integer_multiple(entropies)[0]))
    elif unit:
        entropies = [each / unit for each in entropies]
    else:  # a direction of failure: follow it from a point that meets the conditions
        start = _distance(
            {0: Fraction(-1)},
            facts + [_Fact(b.form(), b) for b in elemental(len(variables.names))],
            len(variables.names),
        ).point
        base = [each / start[0] for each in start[1:]]
        height = goal.get(0, 0) + sum(goal.get(m + 1, 0) * base[m] for m in range(count))
        steps = max(height, 0) // optimum.value + 1
        entropies = [a + steps * b for a, b in zip(base, entropies)]
    order = sorted(range(1, count + 1), key=int.bit_count)
    return FrozenMap({f"H({variables.listed(mask)})": entropies[mask - 1] for mask in order})


def _proof_lines(
    goal: Relation, optimum: Optimum, facts: list[_Fact], variables: Variables
) -> list[str]:
    def slack_text(relation: Relation) -> str:
        terms = [(-weight, term) for term, weight in relation.weights.items()]
        terms.sort(key=lambda term: term[0] < 0)
        return linear_text(terms, relation.value)

    parts = []
    for index, weight in optimum.weights.items():
        _, source, scale = facts[index]
        if source is None:
            parts.append(f"{weight}  [a positive number]")
        elif isinstance(source, Basic):
            kind = "an entropy" if source.first == source.second else "a mutual information"
            parts.append(f"{weighted_sum([weight], [source.text(variables)])}  [{kind}, >= 0]")
        else:
            text = weighted_sum([weight * scale], [f"({slack_text(source)})"])
            parts.append(f"{text}  [>= 0 given {source.text}]")
    signs = ["="] + ["+"] * len(parts)
    return [slack_text(goal), *(f"  {s} {part}" for s, part in zip(signs, parts or ["0"]))]
