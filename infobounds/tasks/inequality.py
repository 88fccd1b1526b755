"""Proving information inequalities from Shannon's, with an exactly checked dual."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from infobounds.maths.information.cone import Basic
from infobounds.maths.information.decision import Fact, Sum, decide
from infobounds.maths.information.names import Splits, under_one_reading
from infobounds.maths.information.notation import (
    Form,
    Relation,
    Variables,
    is_term,
    read_condition,
    read_relations,
)
from infobounds.maths.rationals import integer_multiple, json_values, linear_text, weighted_sum
from infobounds.support.display import Displayed
from infobounds.support.errors import Place, quoted
from infobounds.support.frozen import FrozenMap


@dataclass(frozen=True)
class InequalityResult(Displayed):
    """`proof` writes the goal's slack as a sum of non-negative parts, one to a line.

    `polymatroid` is an entropy function that obeys every Shannon-type inequality and the
    conditions, and breaks the goal. It need not come from any distribution, so is no disproof.
    A result is true only if it is proved.
    """

    verdict: Literal["proved", "not_provable"]
    variables: tuple[str, ...]
    proof: tuple[str, ...] = ()
    polymatroid: Mapping[str, Fraction] | None = None

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def to_dict(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict,
            "variables": list(self.variables),
            "proof": list(self.proof),
            "polymatroid": None if self.polymatroid is None else json_values(self.polymatroid),
        }


def prove_inequality(
    goal: str, given: Sequence[str] = (), *, names: str | None = None
) -> InequalityResult:
    """Whether Shannon-type inequalities imply the goal under the conditions.

    `names` is "joined" if `XY` means `X,Y`, or "whole" if it is one variable. Without it the
    reading is inferred, and input that leaves the verdict in doubt is refused.
    """
    given = [given] if isinstance(given, str) else given
    goals = _over_terms(read_relations(goal, Place("the goal")), Place("the goal"))
    conditions = []
    for index, text in enumerate(given):
        place = Place(f"condition {index + 1}")
        conditions += _over_terms(read_condition(text, place), place)
    terms = [term for each in goals + conditions for term in each.weights]

    def answer(splits: Splits) -> InequalityResult:
        return _prove(goals, conditions, Variables(terms, splits, Place("the goal")))

    return under_one_reading(
        terms, names, Place("the goal"), answer, outcome=bool, holds_if_split=bool
    )


def _prove(
    goals: Sequence[Relation], conditions: Sequence[Relation], variables: Variables
) -> InequalityResult:
    facts = []
    for condition in conditions:
        slack = _slack(condition, variables)
        numerators, scale = integer_multiple(slack.values())
        facts.append(Fact(dict(zip(slack, numerators)), condition, scale))
    count, lines = len(variables.names), list[str]()
    has_constants = any(0 in fact.form for fact in facts)
    if has_constants and isinstance(decide({0: Fraction(-1)}, facts, count), list):
        raise Place("the conditions").error("no entropies satisfy them all, so they prove anything")
    for each in goals:
        answer = decide(_slack(each, variables), facts, count)
        if isinstance(answer, dict):
            sets = sorted(answer, key=int.bit_count)[1:]
            entropies = FrozenMap({f"H({variables.listed(mask)})": answer[mask] for mask in sets})
            return InequalityResult("not_provable", variables.names, polymatroid=entropies)
        lines += _proof_lines(each, answer, variables)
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


def _proof_lines(goal: Relation, facts: Sum, variables: Variables) -> list[str]:
    def slack_text(relation: Relation) -> str:
        terms = [(-weight, term) for term, weight in relation.weights.items()]
        terms.sort(key=lambda term: term[0] < 0)
        return linear_text(terms, relation.value)

    parts = []
    for weight, (_, source, scale) in facts:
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
