"""Checks of the prover's answers that share no code with it but the reading of a relation."""

import itertools
import re
from collections import Counter

import numpy as np
from scipy.optimize import linprog

from infobounds.maths.information.notation import is_term, read_condition, read_relations
from infobounds.support.errors import Place

CONSTANT = "1"


def slack(relation):
    """What the relation says is not negative, by set of names, real unknown and CONSTANT."""
    form = Counter({CONSTANT: relation.value})
    for name, weight in relation.weights.items():
        if not is_term(name):
            form[name] -= weight
            continue
        inside, _, given = name[2:-1].partition("|")
        groups = [frozenset(group.split(",")) for group in inside.split(";")]
        known = frozenset(filter(None, given.split(",")))
        first, second = groups[0], groups[-1]
        for names, sign in ((first, 1), (second, 1), (first | second, -1), (known, -1)):
            form[names | known] -= sign * weight
    return {key: weight for key, weight in form.items() if key and weight}


def slacks(lines):
    return [slack(each) for line in lines for each in read_condition(line, Place())]


def assert_proves(result, goal, given, copy_rules=()):
    """The parts add up to the goal, and each is a basic inequality or a condition."""
    assert result.verdict == "proved"
    allowed, total = slacks([*given, *copy_rules]), Counter()
    for line in result.proof[1:]:
        part, reason = re.fullmatch(r"  [=+] (.*)  \[(.*)\]", line).groups()
        if reason.startswith(">= 0 given"):
            assert slacks([re.fullmatch(r"(?:[\d/]+\*)?\((.*)\)", part)[1] + " >= 0"])[0] in allowed
        else:
            assert re.fullmatch(r"[\d/]+|([\d/]+\*)?(H\([^();]*\)|I\([^();]*;[^();]*\))", part)
        total.update(slack(*read_relations(f"{part} >= 0", Place())))
    assert [{key: weight for key, weight in total.items() if weight}] == slacks([goal])


def elementals(names):
    everything = frozenset(names)
    for name in names:
        yield {everything: 1, everything - {name}: -1}
    for a, b in itertools.combinations(names, 2):
        rest = sorted(everything - {a, b})
        for size in range(len(rest) + 1):
            for known in map(frozenset, itertools.combinations(rest, size)):
                yield {known | {a}: 1, known | {b}: 1, known | {a, b}: -1, known: -1}


def assert_refutes(result, goal, given):
    point = {frozenset(name[2:-1].split(",")): h for name, h in result.polymatroid.items()}
    point |= {frozenset(): 0, CONSTANT: 1, **result.unknown_values}

    def value(form):
        return sum(weight * point[key] for key, weight in form.items())

    assert all(value(form) >= 0 for form in [*elementals(result.variables), *slacks(given)])
    assert min(map(value, slacks([goal]))) < 0


def least(goal, given, names):
    """The goal's least slack over the whole program, in floats; None if that is infeasible."""
    (target,), forms = slacks([goal]), [*elementals(names), *slacks(given)]
    keys = list({key: 0 for form in [target, *forms] for key in form if key and key != CONSTANT})
    costs, *rows = np.array(
        [[form.get(key, 0) for key in keys] for form in [target, *forms]], float
    )
    limits = [float(form.get(CONSTANT, 0)) for form in forms]
    found = linprog(
        costs, -np.array(rows), limits, bounds=(None, None), options={"presolve": False}
    )
    if found.status:
        return {2: None, 3: -np.inf}[found.status]
    return found.fun + target.get(CONSTANT, 0)
