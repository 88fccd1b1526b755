"""What one node can work out from what it has been given."""

from __future__ import annotations

from collections.abc import Mapping

Equation = dict[int, int]


class Knowledge:
    """Linear equations in the message symbols, which are the keys from 0 up.

    Negative keys say what an equation's left side is equal to: a number, or levels that were
    heard. Each new equation is cleared of all that is already solved, so on a block-Markov
    scheme equations stay short and the cost is linear in the number of blocks.
    """

    def __init__(self, field: int, backwards: bool = False) -> None:
        self._field, self._choose = field, min if backwards else max
        self._solved: dict[int, Equation] = {}

    def learn(self, symbols: Mapping[int, int], key: int, value: int) -> None:
        """This sum of symbols equals `value` times whatever the negative `key` stands for."""
        equation = self._cleared({**symbols, key: value} if value else dict(symbols))
        if unknown := [each for each in equation if each >= 0]:
            pivot = self._choose(unknown)
            if equation[pivot] != 1:
                inverse = pow(equation[pivot], -1, self._field)
                equation = {each: c * inverse % self._field for each, c in equation.items()}
            self._solved[pivot] = equation

    def express(self, symbols: Mapping[int, int]) -> Equation | None:
        """This sum of symbols over the negative keys, or None if the node cannot know it."""
        rest = self._cleared(dict(symbols))
        if rest and max(rest) >= 0:
            return None
        return {key: self._field - c for key, c in rest.items()}

    def _cleared(self, equation: Equation) -> Equation:
        solved, field = self._solved, self._field
        while pivots := [each for each in equation if each in solved]:
            pivot = self._choose(pivots)
            factor = equation[pivot]
            for key, coefficient in solved[pivot].items():
                if value := (equation.get(key, 0) - factor * coefficient) % field:
                    equation[key] = value
                else:
                    del equation[key]
        return equation
