from typing import Annotated

import infobounds
from infobounds.cli import groups, options as o
from infobounds.cli.output import finish


def command(
    source: groups.Source,
    out: Annotated[str, o.option("--out", "FILE.html", "The page to write.")],
    grid: groups.Grid,
    method: groups.Method,
    inputs: o.Inputs = "optimized",
    as_json: o.Json = False,
) -> None:
    """Write one HTML page: the topology, the region, its reasons and the claim's verdict."""
    loaded = source.load(out)
    infobounds.report(loaded, out, **grid.keywords(loaded), **method.keywords(), inputs=inputs)
    finish(as_json, lambda: {"path": out}, [f"Wrote {out}"])
