from typing import Annotated

import typer

import infobounds
from infobounds.cli import options as o
from infobounds.cli.output import FAILS, HOLDS, finish


def command(
    network: o.NetworkName,
    file: Annotated[str, typer.Argument(help="A linear code, as JSON.")],
    settings: o.Settings = None,
    as_json: o.Json = False,
) -> None:
    """Check that a linear code is causal and decodable."""
    from infobounds.present.text import code_lines

    result = infobounds.check_code(o.open_network(network, settings), file)
    finish(as_json, result.to_dict, code_lines(result), HOLDS if result else FAILS)
