"""`capacity` on a discrete network, as plain text."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from infobounds.achievability.coding_theorems.table import CodingTheorems
from infobounds.network.discrete_channel import DiscreteChannel
from infobounds.network.modes import Slot
from infobounds.present.subjects import schedule_text
from infobounds.present.terminal.distributions import LEAST_SHOWN, law_text
from infobounds.present.terminal.text import achieved_text, counted, some_of

if TYPE_CHECKING:
    from infobounds.network.model import Network
    from infobounds.tasks.capacity.result import Capacity

_MOST_THEOREMS = 7
_MOST_MASSES = 12


def theorem_lines(result: Capacity, in_full: bool = False) -> Iterator[str]:
    """Each theorem's rates and distributions. Along a curve, a summary shows only some."""
    theorems, names = result.theorems, ", ".join(result.rates)
    known, wording = CodingTheorems(result.network), LawWording(result.network, _MOST_MASSES, ",")
    shown = theorems if in_full else some_of(theorems, _MOST_THEOREMS)
    for theorem in shown:
        yield f"({names}) = {achieved_text(theorem.rates)} is achieved, by {theorem.citation}."
        yield from (f"      {line}" for line in known.describe(theorem, wording))
    if len(shown) < len(theorems):
        more = counted(len(theorems) - len(shown), "more point")
        yield f"Coding theorems achieve {more}; --schemes or --json lists them all."


class LawWording:
    """A distribution of up to `most_masses` is listed whole. `comma` parts the inputs' names."""

    def __init__(self, network: Network, most_masses: int, comma: str) -> None:
        self._channel, self._values = network.channel, network.parameters
        self._most_masses, self._comma = most_masses, comma

    def law(self, inputs: Sequence[str], masses: Iterable[Any]) -> str:
        channel = self._channel
        assert isinstance(channel, DiscreteChannel)
        numbers = np.array([float(Fraction(each)) for each in masses])
        numbers /= numbers.sum()
        names = self._comma.join(inputs)
        if len(numbers) <= self._most_masses and channel.symbols.keys().isdisjoint(inputs):
            return f"p({names}) = [{', '.join(f'{each:.4f}' for each in numbers)}]"
        sizes = [channel.size(name, self._values) for name in inputs]
        text = law_text(numbers.reshape(sizes), inputs, channel.symbols)
        if text == "uniform inputs" and len(inputs) < len(channel.inputs):
            return f"uniform {names}"
        return text

    def slot(self, slot: Slot) -> str:
        return schedule_text([slot])

    def is_shown(self, share: float) -> bool:
        return share >= LEAST_SHOWN
