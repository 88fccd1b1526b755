from typing import Annotated

import typer

import infobounds
from infobounds.cli import options as o
from infobounds.cli.output import FAILS, HOLDS, finish


def command(
    file: Annotated[str, typer.Argument(help="A file from `bound --certificate`.")],
    as_json: o.Json = False,
) -> None:
    """Recheck a certificate, with no solver."""
    from infobounds.render.text import title

    result = infobounds.check_certificate(file)
    lines = [
        f"{title(result.network)}, in {result.network.unit} per channel use",
        *(f"  proved: {statement}" for statement in result.proved),
        *(f"  NOT proved: {fault}" for fault in result.faults),
        "The certificate is valid." if result.valid else "The certificate is NOT valid.",
    ]
    finish(as_json, result.to_dict, lines, HOLDS if result.valid else FAILS)
