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
    loaded = o.open_network(network, settings)
    result = infobounds.check_code(loaded, file)
    rates = ", ".join(f"{name} = {rate}" for name, rate in zip(loaded.rates, result.rates))
    lines = [f"The code is valid: {rates} {loaded.unit} per channel use."]
    if not result.valid:
        lines = ["The code is NOT valid:", *(f"  {fault}" for fault in result.faults)]
    finish(as_json, result.to_dict, lines, HOLDS if result.valid else FAILS)
