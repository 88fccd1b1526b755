"""The paper's strategies. Each adds streams to a scheme and returns signals for it to stack."""

from __future__ import annotations

from dataclasses import dataclass

from infobounds import Scheme, Signal

Pair = tuple[Signal, Signal]


@dataclass(frozen=True)
class Strategy:
    """What the nodes send in the current block.

    `first` is each source's signal. `second` is its other one, where a strategy has two.
    `relay` goes to the destinations, or for the feedback strategies to the sources.
    """

    first: Pair
    relay: Signal
    second: Pair = (Signal(), Signal())


def _streams(scheme: Scheme, widths: tuple[int, int], tag: str) -> Pair:
    one, two = scheme.network.rates
    return scheme.stream(one, widths[0], f"u1{tag}"), scheme.stream(two, widths[1], f"u2{tag}")


def decode_forward(scheme: Scheme, rate1: int, rate2: int, tag: str = "d") -> Strategy:
    """The sources use separate levels, so the relay decodes both and forwards them."""
    one, two = _streams(scheme, (rate1, rate2), tag)
    padded = Signal.stack(one, Signal.zeros(rate2)), Signal.stack(Signal.zeros(rate1), two)
    return Strategy(padded, Signal.stack(one, two).delayed(1))


def compute_forward(scheme: Scheme, rate: int, tag: str = "c") -> Strategy:
    """The relay forwards the sum. A destination subtracts the interference, heard on its own."""
    one, two = _streams(scheme, (rate, rate), tag)
    return Strategy((one, two), (one + two).delayed(1))


def neutralisation(scheme: Scheme, rate: int, tag: str = "n") -> Strategy:
    """`second` tells the relay the next block, so that its sum cancels the interference."""
    one, two = _streams(scheme, (rate, rate), tag)
    return Strategy((one, two), one + two, (one.delayed(-1), two.delayed(-1)))


def symmetric_feedback(scheme: Scheme, rate: int, tag: str = "s") -> Strategy:
    """The relay feeds back the sum. In `second` each source delivers the other's block."""
    one, two = _streams(scheme, (rate, rate), tag)
    return Strategy((one, two), (one + two).delayed(1), (two.delayed(2), one.delayed(2)))


def asymmetric_feedback(scheme: Scheme, rate1: int, rate2: int, tag: str = "f") -> Strategy:
    """Each source delivers the other's block on the very levels where the other sends anew."""
    one, two = _streams(scheme, (rate1, rate2), tag)
    sent = Signal.stack(one, two.delayed(2)), Signal.stack(one.delayed(2), two)
    return Strategy(sent, (one + two).delayed(1))
