import os
from typing import Annotated

import typer

import infobounds
from infobounds.cli import options as o
from infobounds.cli.output import finish
from infobounds.support.errors import Place
from infobounds.support.files import write_text


def command(
    file: Annotated[str, typer.Argument(help="The file to write.")] = "network.toml",
    model: Annotated[
        str, o.option("--model", "NAME", "linear or discrete.", "linear", "discrete")
    ] = "linear",
    overwrite: o.Overwrite = False,
    as_json: o.Json = False,
) -> None:
    """Write a commented network file to start from."""
    text = infobounds.starter_file(model)
    if os.path.lexists(file) and not overwrite:
        raise Place(file).error("exists; use --overwrite to replace it")
    write_text(file, text)
    finish(
        as_json,
        lambda: {"path": file},
        [f"Wrote {file}. Edit it, then run `infobounds bound` on it."],
    )
