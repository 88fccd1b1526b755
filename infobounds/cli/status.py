"""Signs of life on a terminal: a bar for a grid, and a status line for any other long job."""

from __future__ import annotations

import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from infobounds.support.escaping import printable
from infobounds.support.progress import listening

_QUIET_SECONDS = 1.5
_REFRESH_SECONDS = 0.25


class _StatusLine:
    """Drawn by a thread of its own, so that it ticks while a solver runs."""

    def __init__(self) -> None:
        self._lock, self._ended = threading.Lock(), threading.Event()
        self._activity, self._drawn = "Working", 0

    def start(self) -> None:
        self._ended, self._activity = threading.Event(), "Working"
        threading.Thread(target=self._tick, args=(self._ended,), daemon=True).start()

    def show(self, activity: str) -> None:
        self._activity = activity

    def wipe(self) -> None:
        with self._lock:
            if self._drawn:
                print(f"\r{' ' * self._drawn}\r", end="", file=sys.stderr, flush=True)
            self._drawn = 0

    def end(self) -> None:
        self._ended.set()
        self.wipe()

    def _tick(self, ended: threading.Event) -> None:
        start = time.monotonic()
        ended.wait(_QUIET_SECONDS)
        while not ended.wait(_REFRESH_SECONDS):
            line = f"[{time.monotonic() - start:.0f} s] {printable(self._activity)}"
            line = line[: shutil.get_terminal_size().columns - 1]
            with self._lock:
                if not ended.is_set():
                    print(f"\r{line:{self._drawn}}", end="", file=sys.stderr, flush=True)
                    self._drawn = len(line)


STATUS = _StatusLine()


@contextmanager
def status_line() -> Iterator[None]:
    """Say what a command is doing once it has run for a while, if standard error is a terminal."""
    if sys.stderr.isatty():
        STATUS.start()
    try:
        with listening(STATUS.show):
            yield
    finally:
        STATUS.end()


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None] | None]:
    """A callback that draws progress and the time left, if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    STATUS.end()
    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    console = Console(stderr=True)
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
