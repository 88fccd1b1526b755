"""The input distributions that reach a bracket's lower end, as plain text."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from infobounds.converse.solution import Support

_MOST_MASSES = 8


def inputs_lines(support: Support, inputs: tuple[str, ...]) -> Iterator[str]:
    parts = [(share, masses, "") for share, masses in support.mixture]
    for (sending, share), masses in zip(support.schedule, support.by_slot):
        parts.append((float(share), masses, f" while {', '.join(sending) or 'none'} sends"))
    parts = [part for part in parts if part[0] >= 5e-5]
    for share, masses, when in parts if len(parts) > 1 else ():
        yield f"at {_distribution_text(masses, inputs)}{when or f' for {share:.4f} of the time'}"
    if len(parts) < 2 and support.distribution is not None:
        yield f"at {_distribution_text(support.distribution, inputs)}"


def _distribution_text(masses: NDArray[Any], inputs: tuple[str, ...]) -> str:
    if not inputs:
        return "any inputs"
    if np.ptp(masses) < 1e-6 * masses.max():
        return "uniform inputs"
    used = np.argwhere(masses >= min(5e-5, masses.max()))
    parts = [f"{','.join(map(str, x))}: {masses[tuple(x)]:.4f}" for x in used[:_MOST_MASSES]]
    more = ["..."] if len(used) > _MOST_MASSES else []
    return f"p({','.join(inputs)}) = {{{'; '.join(parts + more)}}}"
