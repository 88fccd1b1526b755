"""Printing: results on standard output, everything else on standard error."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NoReturn

import typer

from infobounds.support.escaping import printable

HOLDS, FAILS, BAD_INPUT, UNDECIDED = 0, 1, 2, 3


def complain(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def finish(
    as_json: bool,
    data: Callable[[], Mapping[str, Any]],
    lines: Iterable[str],
    code: int = HOLDS,
) -> NoReturn:
    """Print the result in the form asked for, and exit."""
    print(json.dumps(data()) if as_json else "\n".join(map(printable, lines)), flush=True)
    raise typer.Exit(code)


def finish_latex(
    as_json: bool, data: Callable[[], dict[str, Any]], document: str, code: int = HOLDS
) -> NoReturn:
    finish(as_json, lambda: data() | {"latex": document}, document.splitlines(), code)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None] | None]:
    """A callback that draws progress and the time left, if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    console = Console(stderr=True)
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
