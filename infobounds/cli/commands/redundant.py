from typing import Annotated

import typer

import infobounds
from infobounds.cli import options as o
from infobounds.cli.output import FAILS, finish
from infobounds.defaults import DEFAULT_TIMEOUT


def command(
    network: o.NetworkName,
    bound: Annotated[
        str, typer.Argument(help="A chain '{d1} < {d1,d2,s1}', an inequality, or a label like 5a.")
    ],
    given: Annotated[
        list[str] | None,
        o.option("--given", "BOUND", "Repeatable. [default: the rest of the family]"),
    ] = None,
    settings: o.Settings = None,
    family: o.Family = "cooperation",
    depth: o.Depth = None,
    assume: o.Assumptions = None,
    timeout: o.Timeout = DEFAULT_TIMEOUT,
    as_json: o.Json = False,
) -> None:
    """Decide whether a bound follows from others, for all gains."""
    from infobounds.rationals import describe_values
    from infobounds.render.text import point_text

    loaded = o.open_network(network, settings)
    result = infobounds.redundant(
        loaded, bound, given or (), family=family, depth=depth, assume=assume or (), timeout=timeout
    )
    if (found := result.counterexample) is None:
        finish(as_json, result.to_dict, ["Redundant, for all gains."])
    where, point = describe_values(found.parameters), point_text(found.point)
    line = f"Not redundant: at {where} it cuts off {point}, and the others do not."
    finish(as_json, result.to_dict, [line], FAILS)
