from typing import Annotated, Any

import infobounds
from infobounds.cli import groups, options as o
from infobounds.cli.output import HOLDS, UNDECIDED, finish, finish_latex
from infobounds.cli.status import progress_bar
from infobounds.converse.families.table import FAMILIES
from infobounds.support.defaults import DEFAULT_TIMEOUT
from infobounds.support.errors import InputError


def command(
    source: groups.Source,
    grid: groups.Grid,
    workers: groups.Workers,
    family: Annotated[
        str | None,
        o.option("--family", "NAME", "Hold the converse to this one, as in `bound`.", *FAMILIES),
    ] = None,
    depth: o.Depth = None,
    atoms: o.Atoms = None,
    weights: o.Directions = None,
    certificate: o.Certificate = None,
    latex: o.Latex = False,
    timeout: Annotated[
        float | None,
        o.option(
            "--timeout",
            "SECONDS",
            f"Report what there is after this. [default: {DEFAULT_TIMEOUT}, and none on a grid]",
        ),
    ] = None,
    as_json: o.Json = False,
) -> None:
    """Find the capacity region, with a converse and a scheme for each corner."""
    from infobounds.present.capacity_text import capacity_lines, grid_lines

    network = source.load(certificate)
    asked: dict[str, Any] = {
        "family": family,
        "depth": depth,
        "atoms": atoms or (),
        "weights": o.read_weights(weights),
    }
    if grid != groups.Grid():
        if certificate is not None or latex:
            raise InputError("--certificate and --latex are for one tuple, and not for a grid")
        with progress_bar("Settling") as progress:
            counts = infobounds.capacity_grid(
                network,
                **grid.keywords(network),
                **asked,
                **workers.keywords(),
                timeout=timeout,
                progress=progress,
            )
        finish(as_json, counts.to_dict, grid_lines(counts), HOLDS if counts else UNDECIDED)
    if workers != groups.Workers():
        raise InputError("--jobs, --scheduler and --chunk-size go with --max or --range")
    seconds = DEFAULT_TIMEOUT if timeout is None else timeout
    result = infobounds.capacity(network, **asked, timeout=seconds)
    if certificate is not None:
        result.write_certificate(certificate)
    code = HOLDS if result else UNDECIDED
    if latex:
        finish_latex(as_json, result.to_dict, infobounds.to_latex(result), code)
    finish(as_json, result.to_dict, capacity_lines(result), code)
