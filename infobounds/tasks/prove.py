"""A claim against the computed region, for all natural values of the parameters."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

import z3

from infobounds.converse.symbolic.model import Counterexample, SymbolicModel
from infobounds.network.model import Network
from infobounds.support.defaults import DEFAULT_TIMEOUT
from infobounds.support.display import Displayed
from infobounds.support.errors import UndecidedError
from infobounds.support.files import PathLike, write_text
from infobounds.tasks.claims.regions import require_claim
from infobounds.tasks.subjects import all_gains_subject


@dataclass(frozen=True)
class Proof(Displayed):
    """The verdict for all gains. "looser" is a valid outer bound that somewhere is not tight.

    It is true when the claim is proved valid or, if `tight` was asked for, equal.
    """

    verdict: Literal["equal", "looser", "unproven", "undecided"]
    counterexample: Counterexample | None
    network: Network = field(repr=False, compare=False)
    _must_be_tight: bool = field(default=False, repr=False, compare=False)

    def __bool__(self) -> bool:
        return self.verdict == "equal" or (self.verdict == "looser" and not self._must_be_tight)

    def to_dict(self) -> dict[str, Any]:
        found = self.counterexample
        verdict = {"verdict": self.verdict, "counterexample": found and found.to_dict()}
        return verdict | all_gains_subject(self.network)


def prove(
    network: Network,
    *,
    family: str = "cooperation",
    depth: int | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    smtlib: PathLike | None = None,
    tight: bool = False,
) -> Proof:
    """Decide the claim for all natural values of the parameters that are not fixed.

    `smtlib` names a file for the query, which is unsatisfiable exactly when the claim is a valid
    outer bound or, with `tight`, equal to the computed region.
    """
    claim = require_claim(network)
    try:
        model = SymbolicModel(network, family, depth, claim.assume, timeout)
        computed, claimed = model.computed(), model.written(claim.rows)
        if smtlib is not None:
            query = model.escapes(computed, claimed)
            query = z3.Or(query, model.escapes(claimed, computed)) if tight else query
            meaning = "equals" if tight else "contains"
            comments = [f"unsat means that the claim {meaning} the computed region for all gains"]
            write_text(smtlib, model.space.smtlib(query, comments))
        if found := model.counterexample(computed, claimed):
            return Proof("unproven", found, network)
        if found := model.counterexample(claimed, computed):
            return Proof("looser", found, network, tight)
    except UndecidedError:
        return Proof("undecided", None, network)
    return Proof("equal", None, network)
