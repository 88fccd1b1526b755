from typing import Annotated

import infobounds
from infobounds.cli import groups, options as o
from infobounds.cli.output import HOLDS, UNDECIDED, finish, finish_latex


def command(
    source: groups.Source,
    method: groups.Method,
    inputs: o.Inputs = "optimized",
    weights: o.Weights = None,
    refine: Annotated[
        bool, o.switch("--refine", "Genie bounds, with every prefix of every input as an atom.")
    ] = False,
    certificate: o.Certificate = None,
    latex: o.Latex = False,
    as_json: o.Json = False,
) -> None:
    """Compute the outer region, and its extent in each direction."""
    from infobounds.present.text import bound_lines

    bound = infobounds.outer_bound(
        source.load(certificate),
        inputs=inputs,
        refine=refine,
        weights=o.read_weights(weights),
        **method.keywords(),
    )
    if certificate is not None:
        bound.write_certificate(certificate)
    code = HOLDS if bound.converged else UNDECIDED
    if latex:
        finish_latex(as_json, bound.to_dict, infobounds.to_latex(bound), code)
    finish(as_json, bound.to_dict, bound_lines(bound), code)
