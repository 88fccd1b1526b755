from typing import Annotated

import infobounds
from infobounds.cli import groups, options as o
from infobounds.cli.output import FAILS, HOLDS, UNDECIDED, finish
from infobounds.support.defaults import DEFAULT_TIMEOUT


def command(
    source: groups.Source,
    bounds: groups.Bounds,
    tight: o.Tight = False,
    timeout: o.Timeout = DEFAULT_TIMEOUT,
    smtlib: Annotated[
        str | None, o.option("--smtlib", "FILE", "Write the query, for another solver.")
    ] = None,
    as_json: o.Json = False,
) -> None:
    """Decide the claim for all natural values of the parameters."""
    from infobounds.present.text import genie_hint, proof_lines

    loaded = source.load(smtlib)
    proof = infobounds.prove(
        loaded, **bounds.keywords(), timeout=timeout, smtlib=smtlib, tight=tight
    )
    hints = genie_hint(loaded, bounds.family) if proof.verdict == "unproven" else []
    code = HOLDS if proof else UNDECIDED if proof.verdict == "undecided" else FAILS
    finish(as_json, proof.to_dict, [*proof_lines(proof), *hints], code)
