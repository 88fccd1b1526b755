"""All natural, or all real, values of a network's free parameters, as a z3 problem."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

import z3

from infobounds.maths.expressions.exact import COMPARE, IrrationalError, apply, evaluate
from infobounds.maths.expressions.tree import Expression
from infobounds.maths.expressions.whole_values import as_for_whole_values
from infobounds.maths.rationals import Values
from infobounds.maths.z3_solving import is_satisfiable, private_solver
from infobounds.network.model import Network
from infobounds.support.errors import InputError, UndecidedError
from infobounds.support.progress import pulse

Formula = Any  # a z3 term

USE_VERIFY = "Use `verify` to check it on a grid instead"


class ParameterSpace:
    """Fixed parameters keep their values. Terms of different spaces do not mix.

    It has the natural values; or all real ones, if it is made as the relaxation of such a space.
    """

    def __init__(
        self, network: Network, assume: Sequence[Expression], relaxed: ParameterSpace | None = None
    ) -> None:
        whole = relaxed is None
        self.network, self.assume = network, assume
        self.constants = {name: network.parameters[name] for name in network.fixed}
        self.free = [name for name in network.parameters if name not in self.constants]
        self._solver = private_solver(context=relaxed and relaxed._context)
        self._context: Any = self._solver.ctx
        variable = z3.Int if whole else z3.Real
        self._variables = {
            name: variable(_symbol("gain", index, name), self._context)
            for index, name in enumerate(self.free)
        }
        self.rates = [
            z3.Real(_symbol("rate", index, name), self._context)
            for index, name in enumerate(network.rates)
        ]
        self._terms: dict[int, tuple[Expression, Formula | Fraction]] = {}
        self._solver.add(*(each >= 0 for each in [*self._variables.values(), *self.rates]))
        held = assume if whole else [as_for_whole_values(each, self.constants) for each in assume]
        self._solver.add(*map(self.truth, held))

    def require_not_negative(self, nodes: Iterable[Expression]) -> None:
        """From now on, leave out the values at which any of these is negative."""
        self._solver.add(*(self.number(node) >= 0 for node in nodes))

    def number(self, node: Expression) -> Formula:
        return self._as_number(self._term(node))

    def truth(self, node: Expression) -> Formula:
        return self._as_truth(self._term(node))

    def real(self, value: Fraction | int) -> Formula:
        return z3.RealVal(str(value), self._context)

    def all_of(self, conditions: Iterable[Formula]) -> Formula:
        # In SMT-LIB, `and` takes two operands or more.
        true = z3.BoolVal(True, self._context)
        return z3.And(true, true, *conditions)

    def any_of(self, conditions: Iterable[Formula]) -> Formula:
        false = z3.BoolVal(False, self._context)
        return z3.Or(false, false, *conditions)

    def constant(self, node: Expression) -> Fraction:
        value = self._term(node)
        if not isinstance(value, Fraction):
            raise node.error(f"a rate's weight depends on a free parameter. {USE_VERIFY}")
        return value

    def allows(self, values: Values) -> bool:
        return all(evaluate(condition, values) for condition in self.assume)

    def find(self, *conditions: Formula) -> dict[str, Fraction] | None:
        """Values of all parameters at which the conditions can hold, or None if there are none."""
        self._solver.push()
        try:
            self._solver.add(*conditions)
            answer = is_satisfiable(self._solver)
            if answer is None:
                raise UndecidedError(f"z3 gave no answer: {self._solver.reason_unknown()}")
            if not answer:
                return None
            model = self._solver.model()
            texts = {name: model.eval(v, True).as_string() for name, v in self._variables.items()}
            found = {name: Fraction(text) for name, text in texts.items()}
            return {**self.network.parameters, **found}
        finally:
            self._solver.pop()

    def smallest(self, *conditions: Formula) -> dict[str, Fraction] | None:
        """As `find`, with the least sum; then the least largest value; then the least in order."""
        best = self.find(*conditions)
        if best is None or not self.free:
            return best
        total = [self.free]
        largest = [[name] for name in self.free]
        each_in_order = [[[name]] for name in self.free]
        kept = list(conditions)
        for sums in [total, largest, *each_in_order]:  # minimise the largest of these sums
            low, high = 0, _largest_sum(sums, best)
            while low < high:
                middle = min((low + high) // 2, 2 * low + 8)  # small values are the likeliest
                found = self.find(*kept, self._sums_at_most(sums, middle))
                if found is None:
                    low = middle + 1
                else:
                    best, high = found, _largest_sum(sums, found)
            kept.append(self._sums_at_most(sums, high))
        return best

    def _sums_at_most(self, sums: Sequence[Sequence[str]], limit: int) -> Formula:
        totals = (z3.Sum([self._variables[name] for name in names]) for names in sums)
        return z3.And([total <= limit for total in totals])

    def smtlib(self, condition: Formula, comments: Iterable[str]) -> str:
        solver = z3.Solver(ctx=self._context)
        solver.add(*self._solver.assertions(), condition)
        body = (
            line
            for line in solver.to_smt2().splitlines()
            if not line.startswith((";", "(set-info"))
        )
        return "\n".join([*(f"; {line}" for line in comments), "(set-logic ALL)", *body, ""])

    def _term(self, node: Expression) -> Formula | Fraction:
        if id(node) not in self._terms:
            pulse()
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
            return z3.If(self._as_truth(condition), *map(self.number, node.args[1:]))
        operands = [self._term(each) for each in node.args]
        fixed = [isinstance(each, Fraction) for each in operands]
        if op in ("and", "or"):
            if all(fixed):
                return Fraction(all(operands) if op == "and" else any(operands))
            truths = [self._as_truth(each) for each in operands]
            return z3.And(truths) if op == "and" else z3.Or(truths)
        if all(fixed):
            try:
                return apply(node, operands)
            except IrrationalError as error:
                raise InputError(f"{error}. {USE_VERIFY}") from None
        if op == "not":
            return z3.Not(self._as_truth(operands[0]))
        numbers = [self._as_number(each) for each in operands]
        first, last = numbers[0], numbers[-1]
        if op in COMPARE:
            return COMPARE[op](first, last)
        if op == "+":
            return z3.Sum(numbers)
        if op == "neg":
            return -first
        if op in ("min", "max", "pos", "abs"):
            if op == "pos":
                numbers.append(z3.IntVal(0, self._context))
            elif op == "abs":
                numbers.append(-first)
            return _extreme(numbers, is_least=op == "min")
        if op == "*" and any(fixed):
            return first * last
        if op in ("/", "//", "%") and fixed[1]:
            return self._divided(node, first, operands[1])
        raise InputError(
            f"{node.say('this is not piecewise linear in the parameters')}. {USE_VERIFY}"
        )

    def _as_number(self, term: Formula | Fraction) -> Formula:
        if not isinstance(term, Fraction):
            return z3.If(term, 1, 0) if z3.is_bool(term) else term
        if term.denominator == 1:
            return z3.IntVal(term.numerator, self._context)
        return self.real(term)

    def _as_truth(self, term: Formula | Fraction) -> Formula:
        if isinstance(term, Fraction):
            return z3.BoolVal(bool(term), self._context)
        return term if z3.is_bool(term) else term != 0

    def _divided(self, node: Expression, dividend: Formula, divisor: Fraction) -> Formula:
        if not divisor:
            raise node.error("this is a division by zero")
        if node.op != "/" and z3.is_int(dividend) and divisor > 0 and divisor.denominator == 1:
            return dividend % divisor.numerator if node.op == "%" else dividend / divisor.numerator
        quotient = dividend * self.real(1 / divisor)
        if node.op == "/":
            return quotient
        if node.op == "//":
            return z3.ToInt(quotient)
        return dividend - z3.ToInt(quotient) * self._as_number(divisor)


def _symbol(kind: str, index: int, name: str) -> str:
    return f"{kind}_{name}" if name.isascii() and name.isidentifier() else f"{kind}{index}"


def _largest_sum(sums: Sequence[Sequence[str]], values: Values) -> int:
    return int(max(sum(values[name] for name in names) for names in sums))


def _extreme(numbers: Sequence[Formula], is_least: bool) -> Formula:
    best = numbers[0]
    for number in numbers[1:]:
        stays = best <= number if is_least else best >= number
        best = z3.If(stays, best, number)
    return best
