from typing import Annotated

import infobounds
from infobounds.cli import options as o
from infobounds.cli.output import HOLDS, UNDECIDED, finish, finish_latex
from infobounds.support.defaults import DEFAULT_TOLERANCE


def command(
    network: o.NetworkName,
    settings: o.Settings = None,
    family: o.Family = "cooperation",
    depth: o.Depth = None,
    engine: o.Engine = "auto",
    inputs: o.Inputs = "optimized",
    weights: o.Weights = None,
    tolerance: o.Tolerance = DEFAULT_TOLERANCE,
    atoms: o.Atoms = None,
    certificate: Annotated[
        str | None, o.option("--certificate", "FILE", "Write a proof for `infobounds check`.")
    ] = None,
    latex: o.Latex = False,
    as_json: o.Json = False,
) -> None:
    """Compute the outer region, and its extent in each direction."""
    from infobounds.present.text import bound_lines

    bound = infobounds.outer_bound(
        o.open_network(network, settings),
        family=family,
        depth=depth,
        engine=engine,
        inputs=inputs,
        weights=o.read_weights(weights),
        tolerance=tolerance,
        atoms=atoms or (),
    )
    if certificate is not None:
        o.refuse_to_replace(certificate, network)
        bound.write_certificate(certificate)
    code = HOLDS if bound.converged else UNDECIDED
    if latex:
        finish_latex(as_json, bound.to_dict, infobounds.to_latex(bound), code)
    finish(as_json, bound.to_dict, bound_lines(bound), code)
