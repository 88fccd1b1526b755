"""A solution with one allowance of time for everything that is asked of it."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from infobounds.converse.solution import Solution, Support
from infobounds.maths.polyhedra.region import Region
from infobounds.maths.rationals import Vector
from infobounds.support.progress import time_limit


class TimedSolution:
    """Solutions work when they are asked, so only that time counts, and not the time between."""

    def __init__(self, solve: Callable[[], Solution], seconds: float) -> None:
        self._left = seconds
        with self._counted():
            self._solution = solve()
        self.kind = self._solution.kind

    @property
    def timed_out(self) -> bool:
        return self._left < 0 and self.kind == "bracket"

    @contextmanager
    def _counted(self) -> Iterator[None]:
        start = time.monotonic()
        try:
            with time_limit(self._left):
                yield
        finally:
            self._left -= time.monotonic() - start

    def support(self, weights: Vector) -> Support:
        with self._counted():
            return self._solution.support(weights)

    def region(self, directions: Sequence[Vector]) -> Region:
        with self._counted():
            return self._solution.region(directions)

    def evidence(self, directions: Sequence[Vector]) -> dict[str, Any]:
        """What has been computed may always be written down."""
        return self._solution.evidence(directions)
