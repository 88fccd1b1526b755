import infobounds
from infobounds.cli import options as o
from infobounds.cli.output import FAILS, HOLDS, UNDECIDED, finish, progress_bar
from infobounds.support.defaults import DEFAULT_TOLERANCE


def command(
    network: o.NetworkName,
    largest: o.Max = None,
    ranges: o.RangeTexts = None,
    settings: o.Settings = None,
    tight: o.Tight = False,
    family: o.Family = "cooperation",
    depth: o.Depth = None,
    engine: o.Engine = "auto",
    inputs: o.Inputs = "optimized",
    tolerance: o.Tolerance = DEFAULT_TOLERANCE,
    atoms: o.Atoms = None,
    jobs: o.Jobs = 1,
    scheduler: o.Scheduler = None,
    chunk_size: o.ChunkSize = None,
    as_json: o.Json = False,
) -> None:
    """Compare the claim with the computed region at each tuple."""
    from infobounds.present.text import genie_hint, verification_lines

    loaded = o.open_network(network, settings)
    with progress_bar("Verifying") as progress:
        result = infobounds.verify(
            loaded,
            max=largest,
            ranges=o.read_ranges(ranges, loaded),
            family=family,
            depth=depth,
            engine=engine,
            inputs=inputs,
            tolerance=tolerance,
            atoms=atoms or (),
            jobs=jobs,
            scheduler=scheduler,
            chunk_size=chunk_size,
            progress=progress,
        )
    fails = result.unproven or (tight and result.looser)
    code = FAILS if fails else UNDECIDED if result.undecided else HOLDS
    hints = genie_hint(loaded, family) if result.unproven else []
    lines = [*verification_lines(result), *hints]
    finish(as_json, lambda: result.to_dict() | {"hints": hints}, lines, code)
