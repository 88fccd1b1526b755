"""All natural values of a network's free parameters, as a z3 problem."""

from __future__ import annotations

import time
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

import z3

from infobounds.maths.expressions.exact import COMPARE, IrrationalError, apply, evaluate
from infobounds.maths.expressions.tree import Expression
from infobounds.maths.rationals import Values
from infobounds.network.model import Network
from infobounds.support.errors import InputError, UndecidedError, quoted
from infobounds.support.progress import pulse, seconds_left

Formula = Any  # a z3 term

USE_VERIFY = "Use `verify` to check it on a grid instead"


class ParameterSpace:
    """Fixed parameters keep their values. `timeout` is in seconds, for all questions together."""

    def __init__(self, network: Network, assume: Sequence[Expression], timeout: float) -> None:
        if not isinstance(timeout, int | float) or not timeout > 0:
            raise InputError(f"--timeout is a positive number of seconds, not {quoted(timeout)}")
        self.network, self._timeout = network, min(timeout, 10**6)
        self._deadline = time.monotonic() + self._timeout
        self.constants = {name: network.parameters[name] for name in network.fixed}
        self._assume = assume
        self.free = free = [name for name in network.parameters if name not in self.constants]
        self._variables = {name: z3.Int(_symbol("gain", i, name)) for i, name in enumerate(free)}
        self.rates = [z3.Real(_symbol("rate", i, name)) for i, name in enumerate(network.rates)]
        self._terms: dict[int, tuple[Expression, Formula | Fraction]] = {}
        self._solver = z3.Solver()
        self._solver.add(*(each >= 0 for each in [*self._variables.values(), *self.rates]))
        self._solver.add(*map(self.truth, assume))

    def number(self, node: Expression) -> Formula:
        return _as_number(self._term(node))

    def truth(self, node: Expression) -> Formula:
        return _as_truth(self._term(node))

    def constant(self, node: Expression) -> Fraction:
        value = self._term(node)
        if not isinstance(value, Fraction):
            raise node.error(f"a rate's weight depends on a free parameter. {USE_VERIFY}")
        return value

    def allows(self, values: Values) -> bool:
        return all(evaluate(condition, values) for condition in self._assume)

    def find(self, *conditions: Formula) -> dict[str, Fraction] | None:
        """Values of all parameters at which the conditions can hold, or None if there are none."""
        pulse()
        left = min(self._deadline - time.monotonic(), seconds_left())
        self._solver.push()
        try:
            self._solver.add(*conditions)
            self._solver.set("timeout", max(1, int(1000 * left)))
            answer = self._solver.check() if left > 0 else z3.unknown
            if answer == z3.unsat:
                return None
            if answer != z3.sat:
                if left > 0 and "interrupt" in self._solver.reason_unknown():
                    raise KeyboardInterrupt
                pulse()
                raise UndecidedError(f"z3 gave no answer within {self._timeout:g} s (--timeout)")
            model = self._solver.model()
            found = {n: Fraction(model.eval(v, True).as_long()) for n, v in self._variables.items()}
            return {**self.network.parameters, **found}
        finally:
            self._solver.pop()

    def smallest(self, *conditions: Formula) -> dict[str, Fraction] | None:
        """As `find`, with the least sum; then the least largest value; then the least in order."""
        best, variables = self.find(*conditions), self._variables
        if best is None or not variables:
            return best
        ceilings: list[Formula] = []
        groups = [[list(variables)], [[name] for name in variables], *([[n]] for n in variables)]
        for sums in groups:  # minimise the largest of these sums

            def at_most(limit: int, sums: list[list[str]] = sums) -> Formula:
                return z3.And([z3.Sum([variables[n] for n in names]) <= limit for names in sums])

            low = 0
            while low < (high := int(max(sum(best[n] for n in names) for names in sums))):
                middle = min((low + high) // 2, 2 * low + 8)
                found = self.find(*conditions, *ceilings, at_most(middle))
                best, low = (found, low) if found else (best, middle + 1)
            ceilings.append(at_most(high))
        return best

    def smtlib(self, condition: Formula, comments: Iterable[str]) -> str:
        solver = z3.Solver()
        solver.add(*self._solver.assertions(), condition)
        body = (
            line
            for line in solver.to_smt2().splitlines()
            if not line.startswith((";", "(set-info"))
        )
        return "\n".join([*(f"; {line}" for line in comments), "(set-logic ALL)", *body, ""])

    def _term(self, node: Expression) -> Formula | Fraction:
        if id(node) not in self._terms:
            self._terms[id(node)] = node, self._translated(node)  # holding the node keeps its id
        return self._terms[id(node)][1]

    def _translated(self, node: Expression) -> Formula | Fraction:
        op = node.op
        if not node.args:
            return (
                self._variables[node.name]
                if node.name in self._variables
                else evaluate(node, self.constants)
            )
        if op == "if":
            condition = self._term(node.args[0])
            if isinstance(condition, Fraction):
                return self._term(node.args[1 if condition else 2])
            return z3.If(_as_truth(condition), *map(self.number, node.args[1:]))
        operands = [self._term(each) for each in node.args]
        fixed = [isinstance(each, Fraction) for each in operands]
        if op in ("and", "or"):
            if all(fixed):
                return Fraction((all if op == "and" else any)(operands))
            return (z3.And if op == "and" else z3.Or)([_as_truth(each) for each in operands])
        if all(fixed):
            try:
                return apply(node, operands)
            except IrrationalError as error:
                raise InputError(f"{error}. {USE_VERIFY}") from None
        if op == "not":
            return z3.Not(_as_truth(operands[0]))
        numbers = [_as_number(each) for each in operands]
        first, last = numbers[0], numbers[-1]
        if op in COMPARE:
            return COMPARE[op](first, last)
        if op == "+":
            return z3.Sum(numbers)
        if op == "neg":
            return -first
        if op in ("min", "max", "pos", "abs"):
            numbers += {"pos": [z3.IntVal(0)], "abs": [-first]}.get(op, [])
            return reduce(lambda a, b: z3.If(a <= b if op == "min" else a >= b, a, b), numbers)
        if op == "*" and any(fixed):
            return first * last
        if op in ("/", "//", "%") and fixed[1]:
            return _divided(node, first, operands[1])
        raise InputError(
            f"{node.say('this is not piecewise linear in the parameters')}. {USE_VERIFY}"
        )


def _symbol(kind: str, index: int, name: str) -> str:
    return f"{kind}_{name}" if name.isascii() and name.isidentifier() else f"{kind}{index}"


def _as_number(term: Formula | Fraction) -> Formula:
    if isinstance(term, Fraction):
        return z3.IntVal(term.numerator) if term.denominator == 1 else z3.RealVal(str(term))
    return z3.If(term, 1, 0) if z3.is_bool(term) else term


def _as_truth(term: Formula | Fraction) -> Formula:
    if isinstance(term, Fraction):
        return z3.BoolVal(bool(term))
    return term if z3.is_bool(term) else term != 0


def _divided(node: Expression, dividend: Formula, divisor: Fraction) -> Formula:
    if not divisor:
        raise node.error("division by zero")
    if node.op != "/" and z3.is_int(dividend) and divisor > 0 and divisor.denominator == 1:
        return dividend % divisor.numerator if node.op == "%" else dividend / divisor.numerator
    quotient = dividend * z3.RealVal(str(1 / divisor))
    if node.op == "/":
        return quotient
    return (
        z3.ToInt(quotient)
        if node.op == "//"
        else dividend - z3.ToInt(quotient) * _as_number(divisor)
    )
