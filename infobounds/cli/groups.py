"""Options that go together. A command takes a whole group as one argument."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from functools import wraps
from typing import TYPE_CHECKING, Any

import infobounds
from infobounds.cli import options as o

if TYPE_CHECKING:
    from infobounds.network.model import Network


@dataclass(frozen=True)
class Source:
    """A network, and the parameters that are fixed."""

    network: o.NetworkName
    settings: o.Settings = None

    def load(self, *outputs: str | None) -> "Network":
        """`outputs` are the files to be written, of which none may be the network's own."""
        network = infobounds.load(self.network, **o.assignments("--set", self.settings))
        for output in outputs:
            if output is not None:
                o.refuse_to_replace(output, self.network)
        return network


@dataclass(frozen=True)
class Bounds:
    family: o.Family = "cooperation"
    depth: o.Depth = None

    def keywords(self) -> dict[str, Any]:
        return dict(vars(self))


@dataclass(frozen=True)
class Method(Bounds):
    engine: o.Engine = "auto"
    tolerance: o.Tolerance = None
    atoms: o.Atoms = None

    def keywords(self) -> dict[str, Any]:
        return vars(self) | {"atoms": self.atoms or ()}


@dataclass(frozen=True)
class Grid:
    largest: o.Max = None
    ranges: o.RangeTexts = None

    def keywords(self, network: "Network") -> dict[str, Any]:
        return {"max": self.largest, "ranges": o.read_ranges(self.ranges, network)}


@dataclass(frozen=True)
class Workers:
    jobs: o.Jobs = 1
    scheduler: o.Scheduler = None
    chunk_size: o.ChunkSize = None

    def keywords(self) -> dict[str, Any]:
        return dict(vars(self))


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """The command as typer needs it, with each group's options as arguments of their own."""
    groups: dict[str, Any] = {}
    flat: list[inspect.Parameter] = []
    for name, argument in inspect.signature(command).parameters.items():
        if is_dataclass(argument.annotation):
            groups[name] = argument.annotation
            flat += inspect.signature(groups[name]).parameters.values()
        else:
            flat.append(argument)

    @wraps(command)
    def run(**values: Any) -> None:
        built = {
            name: group(**{each.name: values.pop(each.name) for each in fields(group)})
            for name, group in groups.items()
        }
        command(**built, **values)

    signature = inspect.Signature([each.replace(kind=each.KEYWORD_ONLY) for each in flat])
    run.__signature__ = signature  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in flat}
    return run
