"""The paper's strategies. Each adds streams to a scheme and returns signals for it to stack."""

from __future__ import annotations

from dataclasses import dataclass

from infobounds import Scheme, Signal

Pair = tuple[Signal, Signal]


@dataclass(frozen=True)
class Strategy:
    """What the nodes send in the current block, as signals to stack.

    Attributes:
        first: Each source's signal.
        second: Its other one, where a strategy has two.
        relay: Goes to the destinations, or for the feedback strategies to the sources.

    Examples:
        >>> strategy = ldmodels.decode_forward(infobounds.Scheme(ldmodels.butterfly()), 2, 1)
        >>> len(strategy.first[0]), len(strategy.relay)
        (3, 3)
    """

    first: Pair
    relay: Signal
    second: Pair = (Signal(), Signal())


def _streams(scheme: Scheme, widths: tuple[int, int], tag: str) -> Pair:
    one, two = scheme.network.rates
    return scheme.stream(one, widths[0], f"u1{tag}"), scheme.stream(two, widths[1], f"u2{tag}")


def decode_forward(scheme: Scheme, rate1: int, rate2: int, tag: str = "d") -> Strategy:
    """The sources use separate levels, so the relay decodes both and forwards them.

    Args:
        scheme: Gains the new streams.
        rate1, rate2: Each source's bits in a block.
        tag: Labels them in traces.

    Examples:
        >>> network = ldmodels.butterfly(nc=0, ns=2, nr=2, nf=0)
        >>> scheme = infobounds.Scheme(network)
        >>> part = ldmodels.decode_forward(scheme, 1, 1)
        >>> scheme.send("X1", part.first[0])
        >>> scheme.send("X2", part.first[1])
        >>> scheme.send("Xr", part.relay)
        >>> check = infobounds.check_code(network, scheme.stationary())
        >>> print(check.valid, *check.rates)
        True 1 1
    """
    one, two = _streams(scheme, (rate1, rate2), tag)
    padded = Signal.stack(one, Signal.zeros(rate2)), Signal.stack(Signal.zeros(rate1), two)
    return Strategy(padded, Signal.stack(one, two).delayed(1))


def compute_forward(scheme: Scheme, rate: int, tag: str = "c") -> Strategy:
    """The relay forwards the sum. A destination subtracts the interference, heard on its own.

    Args:
        scheme: Gains the new streams.
        rate: Each source's bits in a block.
        tag: Labels them in traces.

    Examples:
        >>> network = ldmodels.butterfly(nc=1, ns=1, nr=2, nf=0)
        >>> scheme = infobounds.Scheme(network)
        >>> part = ldmodels.compute_forward(scheme, 1)
        >>> scheme.send("X1", part.first[0])
        >>> scheme.send("X2", part.first[1])
        >>> scheme.send("Xr", part.relay)
        >>> check = infobounds.check_code(network, scheme.stationary())
        >>> print(check.valid, *check.rates)
        True 1 1
    """
    one, two = _streams(scheme, (rate, rate), tag)
    return Strategy((one, two), (one + two).delayed(1))


def neutralisation(scheme: Scheme, rate: int, tag: str = "n") -> Strategy:
    """`second` tells the relay the next block, so that its sum cancels the interference.

    Args:
        scheme: Gains the new streams.
        rate: Each source's bits in a block.
        tag: Labels them in traces.

    Examples:
        >>> network = ldmodels.butterfly(nc=1, ns=2, nr=1, nf=0)
        >>> scheme = infobounds.Scheme(network)
        >>> part = ldmodels.neutralisation(scheme, 1)
        >>> scheme.send("X1", part.first[0], part.second[0])
        >>> scheme.send("X2", part.first[1], part.second[1])
        >>> scheme.send("Xr", part.relay)
        >>> check = infobounds.check_code(network, scheme.stationary())
        >>> print(check.valid, *check.rates)
        True 1 1
    """
    one, two = _streams(scheme, (rate, rate), tag)
    return Strategy((one, two), one + two, (one.delayed(-1), two.delayed(-1)))


def symmetric_feedback(scheme: Scheme, rate: int, tag: str = "s") -> Strategy:
    """The relay feeds back the sum. In `second` each source delivers the other's block.

    Args:
        scheme: Gains the new streams.
        rate: Each source's bits in a block.
        tag: Labels them in traces.

    Examples:
        >>> network = ldmodels.butterfly(nc=2, ns=1, nr=0, nf=1)
        >>> scheme = infobounds.Scheme(network)
        >>> part = ldmodels.symmetric_feedback(scheme, 1)
        >>> scheme.send("X1", part.first[0], part.second[0])
        >>> scheme.send("X2", part.first[1], part.second[1])
        >>> scheme.send("Xf", part.relay)
        >>> check = infobounds.check_code(network, scheme.stationary())
        >>> print(check.valid, *check.rates)
        True 1 1
    """
    one, two = _streams(scheme, (rate, rate), tag)
    return Strategy((one, two), (one + two).delayed(1), (two.delayed(2), one.delayed(2)))


def asymmetric_feedback(scheme: Scheme, rate1: int, rate2: int, tag: str = "f") -> Strategy:
    """Each source delivers the other's block on the very levels where the other sends anew.

    Args:
        scheme: Gains the new streams.
        rate1, rate2: Each source's bits in a block.
        tag: Labels them in traces.

    Examples:
        >>> network = ldmodels.butterfly(nc=1, ns=1, nr=0, nf=1)
        >>> scheme = infobounds.Scheme(network)
        >>> part = ldmodels.asymmetric_feedback(scheme, 1, 0)
        >>> scheme.send("X1", part.first[0])
        >>> scheme.send("X2", part.first[1])
        >>> scheme.send("Xf", part.relay)
        >>> check = infobounds.check_code(network, scheme.stationary())
        >>> print(check.valid, *check.rates)
        True 1 0
    """
    one, two = _streams(scheme, (rate1, rate2), tag)
    sent = Signal.stack(one, two.delayed(2)), Signal.stack(one.delayed(2), two)
    return Strategy(sent, (one + two).delayed(1))
