from typing import Annotated

import infobounds
from infobounds.cli import options as o
from infobounds.cli.output import finish
from infobounds.support.defaults import DEFAULT_TOLERANCE


def command(
    network: o.NetworkName,
    out: Annotated[str, o.option("--out", "FILE.html", "The page to write.")],
    settings: o.Settings = None,
    largest: o.Max = None,
    ranges: o.RangeTexts = None,
    family: o.Family = "cooperation",
    depth: o.Depth = None,
    engine: o.Engine = "auto",
    tolerance: o.Tolerance = DEFAULT_TOLERANCE,
    atoms: o.Atoms = None,
    as_json: o.Json = False,
) -> None:
    """Write one HTML page: the topology, the region, its reasons and the claim's verdict."""
    loaded = o.open_network(network, settings)
    o.refuse_to_replace(out, network)
    infobounds.report(
        loaded, out, max=largest, ranges=o.read_ranges(ranges, loaded), family=family, depth=depth,
        engine=engine, tolerance=tolerance, atoms=atoms or (),
    )  # fmt: skip
    finish(as_json, lambda: {"path": out}, [f"Wrote {out}"])
