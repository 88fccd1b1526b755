"""What to try after a claim has failed. Each step is tried here first, so that none is refused."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from infobounds.maths.expressions.printing import expression_text
from infobounds.network.linear_channel import LinearChannel
from infobounds.support.errors import InputError

if TYPE_CHECKING:
    from infobounds.network.model import Network
    from infobounds.tasks.verify import Verification

_ROUNDINGS = (1e-3, 1e-4, 1e-5)


def genie_hint(network: Network, family: str) -> list[str]:
    """Genie bounds, or under them another atom."""
    channel = network.channel
    if not isinstance(channel, LinearChannel):
        return []
    if family != "genie":
        hint = "Genie bounds may be tighter: try `verify --family genie`."
        return [hint] if _genie_bounds_fit(network, []) else []
    nodes = (node for output in channel.outputs.values() for node in output.walk())
    first = next((node for node in nodes if node.op == "top"), None)
    if first is None:
        return []
    signal, gain = map(expression_text, first.args)
    atom = f"top({signal}, pos({gain} - 1))"
    hint = f"More side information may be tighter: add atoms, such as --atom '{atom}'."
    return [hint] if _genie_bounds_fit(network, [atom]) else []


def _genie_bounds_fit(network: Network, atoms: Sequence[str]) -> bool:
    """Setting the program up meets each limit, and solves nothing."""
    from infobounds.converse.method import choose_method

    try:
        method = choose_method(network, "genie", atoms=atoms)
        method.solve(network, method.bounds(network))
    except InputError:
        return False
    return True


def rounding_hint(result: Verification, tight: bool, options: Mapping[str, Any]) -> list[str]:
    """The least tolerance that accepts a claim with decimals at the tuples that were shown.

    `options` are those of `verify` that choose the bounds.
    """
    from infobounds.tasks.verify import verify

    network, tolerance = result.network, result.tolerance
    if network is None or network.claim is None or tolerance is None:
        return []
    faults = [each for each in result.examples if tight or each.verdict == "unproven"]
    if not faults or not any("." in each.text for each in network.claim.region):
        return []
    hints: list[str] = []
    for wider in (each for each in _ROUNDINGS if each > tolerance):
        for fault in faults:
            at_fault = network.with_parameters(**fault.parameters)
            again = verify(at_fault, **{**options, "tolerance": wider})
            if not (again.tight if tight else again.holds):
                return hints
        hints = [f"If a constant was rounded, --tolerance {wider:g} accepts the tuples shown."]
    return hints
