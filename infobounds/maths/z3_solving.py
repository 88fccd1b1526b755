"""Running z3 so that Ctrl-C and time limits stop it, and threads do not disturb each other.

z3's global context is not safe across threads, so each job makes its terms in a context of its own.
"""

from __future__ import annotations

import threading
from typing import Any

import z3

from infobounds.support.progress import interruptible, pulse

_POLL_SECONDS = 0.02


def private_solver(logic: str | None = None, context: Any = None) -> Any:
    """A solver in a new context, which is its `ctx`; or in the same job's, which is quicker."""
    if context is None:
        context = z3.Context()
        z3.Z3_enable_concurrent_dec_ref(context.ref())  # any thread may collect our garbage
    solver = z3.SolverFor(logic, ctx=context) if logic else z3.Solver(ctx=context)
    # z3's own handler would take Ctrl-C from every thread, and lose it when a check ends anyway.
    solver.set("ctrl_c", False)
    return solver


def is_satisfiable(solver: Any) -> bool | None:
    """None means that z3 gave up. It runs on another thread, so that this one can stop it."""
    pulse()
    outcome: list[Any] = []  # z3's answer or its error, once there is one

    def check() -> None:
        try:
            outcome.append(solver.check())
        except Exception as error:
            outcome.append(error)

    thread = threading.Thread(target=check)
    with interruptible() as should_stop:
        thread.start()
        try:
            while thread.is_alive() and not should_stop():
                thread.join(_POLL_SECONDS)
        finally:
            while not outcome:  # an interrupt that comes before z3 has begun is lost
                solver.interrupt()
                thread.join(_POLL_SECONDS)
    pulse()
    (answer,) = outcome
    if isinstance(answer, Exception):
        raise answer
    return None if answer == z3.unknown else bool(answer == z3.sat)
