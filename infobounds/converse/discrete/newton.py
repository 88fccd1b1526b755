"""The `newton` engine: a primal-dual interior-point method built on the terms' structure."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import AbstractContextManager
from functools import cache
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

from infobounds.converse.discrete.curvature import Curvature
from infobounds.converse.discrete.interior_point import InteriorPoint
from infobounds.converse.discrete.program import Candidate, Program
from infobounds.converse.discrete.working_set import WorkingSet
from infobounds.network.tables import Floats

_MAX_STEPS = 120
_SMALL_FAMILY = 2**11  # bounds times joint inputs below which choosing among them saves nothing
_WARM_SHARE = 0.9
_CHECK_OTHERS_BELOW = 0.1


@cache
def _thread_pools() -> Any:
    return ThreadpoolController()


def one_thread() -> AbstractContextManager[Any]:
    """Threads only slow matrices this small, and would make results depend on the core count."""
    limit: AbstractContextManager[Any] = _thread_pools().limit(limits=1, user_api="blas")
    return limit


class Newton:
    """Each direction starts from the last one's optimum. A slower, surer search is the fallback."""

    def __init__(self, program: Program) -> None:
        self._program, self._curvature = program, Curvature(program)
        self._uniform = np.full(program.channel.count, 1 / program.channel.count)
        self._last = self._uniform

    def candidates(self, weights: Floats, gap: float) -> Iterator[Candidate]:
        yield from self._search(weights, gap, self._last, cautious=False)
        yield from self._search(weights, gap / 4, self._uniform, cautious=True)

    def _search(
        self, weights: Floats, gap: float, start: Floats, cautious: bool
    ) -> Iterator[Candidate]:
        program = self._program
        gradients = program.gradients(start)
        whole = cautious or len(program.bounds) * len(start) <= _SMALL_FAMILY
        working = WorkingSet(program, weights, program.values(gradients, start), whole)
        mixed = working.first_multipliers @ program.incidence @ gradients
        if mixed.max() - mixed @ start <= gap:  # already optimal, as on symmetric channels
            yield Candidate(start, working.first_multipliers, {})
        grown = True
        while grown:
            start = _WARM_SHARE * start + (1 - _WARM_SHARE) * self._uniform
            method = InteriorPoint(program, self._curvature, working, start)
            for step in range(1, _MAX_STEPS + 1):
                done = method.gap <= gap or not method.step(gap, cautious) or step == _MAX_STEPS
                is_near = done or method.gap < _CHECK_OTHERS_BELOW
                grown = is_near and working.grow(method.best_primal, method.best_rates, gap)
                if done or grown:
                    break
            start = method.best_primal
        self._last = start
        distribution, multipliers = method.best_dual
        if distribution is not start:
            yield Candidate(distribution, working.spread(multipliers), {})
        yield Candidate(start, working.spread(multipliers), {})
