from typing import Annotated

import infobounds
from infobounds.cli import options as o
from infobounds.cli.output import HOLDS, UNDECIDED, complain, finish, progress_bar
from infobounds.support.defaults import DEFAULT_TOLERANCE


def command(
    network: o.NetworkName,
    out: Annotated[str, o.option("--out", "FILE", "The result: a .csv or .parquet file.")],
    largest: o.Max = None,
    ranges: o.RangeTexts = None,
    settings: o.Settings = None,
    weights: o.Weights = None,
    family: o.Family = "cooperation",
    depth: o.Depth = None,
    engine: o.Engine = "auto",
    inputs: o.Inputs = "optimized",
    tolerance: o.Tolerance = DEFAULT_TOLERANCE,
    atoms: o.Atoms = None,
    resume: Annotated[bool, o.switch("--resume", "Complete a run that was interrupted.")] = False,
    overwrite: o.Overwrite = False,
    jobs: o.Jobs = 1,
    scheduler: o.Scheduler = None,
    chunk_size: o.ChunkSize = None,
    as_json: o.Json = False,
) -> None:
    """Write the bounds at each tuple to a CSV or Parquet file."""
    loaded = o.open_network(network, settings)
    try:
        with progress_bar("Sweeping") as progress:
            result = infobounds.sweep(
                loaded,
                out,
                max=largest,
                ranges=o.read_ranges(ranges, loaded),
                weights=o.read_weights(weights),
                family=family,
                depth=depth,
                engine=engine,
                inputs=inputs,
                tolerance=tolerance,
                atoms=atoms or (),
                resume=resume,
                overwrite=overwrite,
                jobs=jobs,
                scheduler=scheduler,
                chunk_size=chunk_size,
                progress=progress,
            )
    except KeyboardInterrupt:
        complain("interrupted: finished chunks are kept; run the same command with --resume")
        raise
    what = {
        "exact": "exact outer bounds",
        "bracket": "certified brackets",
        "evaluation": "evaluations at uniform inputs, which are NOT outer bounds",
    }[result.kind]
    lines = [f"{out} has {result.rows:,} rows of {what}"]
    if result.wide:
        lines.append(
            f"{result.wide:,} rows are wider than the tolerance. Their upper ends still hold."
        )
    finish(as_json, result.to_dict, lines, UNDECIDED if result.wide else HOLDS)
