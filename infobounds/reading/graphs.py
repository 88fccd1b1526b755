"""Networks to and from networkx graphs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from infobounds.maths.expressions.parser import parse, written_name
from infobounds.maths.expressions.printing import expression_text
from infobounds.network.linear_channel import LinearChannel
from infobounds.network.model import Network
from infobounds.reading.building import from_dict
from infobounds.support import fields
from infobounds.support.errors import Place, quoted

_GRAPH_KEYS = (
    "name", "source", "model", "parameters", "messages", "claim", "channel", "field", "widths",
    "matrices", "alphabets", "noise", "costs",
)  # fmt: skip


class Edge(NamedTuple):
    sender: str
    hearer: str
    attributes: dict[str, Any]


def edges(network: Network) -> Iterator[Edge]:
    """An edge wherever a node hears something of another's input, and one for each link's end."""
    senders = {signal: node.name for node in network.nodes for signal in node.sends}
    channel = network.channel
    sources: dict[str, set[str]] = {name: {name} for name in channel.inputs}
    for name in channel.order:
        parents = (
            channel.outputs[name].names()
            if isinstance(channel, LinearChannel)
            else channel.parents(name)
        )
        sources[name] = {source for parent in parents for source in sources.get(parent, ())}
    shifts = channel.shifts if isinstance(channel, LinearChannel) else None
    for node in network.nodes:
        for output in node.hears:
            if shifts is None:
                for signal in (each for each in channel.inputs if each in sources[output]):
                    yield Edge(senders[signal], node.name, {"input": signal, "output": output})
                continue
            for coefficient, signal, gain in shifts[output]:
                attributes = {"input": signal, "output": output, "coefficient": coefficient}
                yield Edge(
                    senders[signal], node.name, attributes | {"gain": _plain(expression_text(gain))}
                )
    for link in network.links:
        for receiver in link.receivers:
            yield Edge(
                link.sender, receiver, {"link": link.name, "capacity": _plain(link.capacity.text)}
            )


def _plain(text: str) -> int | str:
    return int(text) if text.isascii() and text.isdigit() else text


def to_networkx(network: Network) -> Any:
    """A MultiDiGraph. Edges have a `gain` or a `capacity`; the graph holds the file's other keys.

    A channel that is not given by gains stays whole in the graph's own attributes.
    """
    import networkx

    document = network.to_dict()
    nodes = document.pop("nodes")
    document.pop("links", None)
    if isinstance(network.channel, LinearChannel) and network.channel.shifts is not None:
        document.pop("channel", None)
    graph = networkx.MultiDiGraph(**document)
    graph.add_nodes_from(nodes.items())
    for sender, hearer, attributes in edges(network):
        graph.add_edge(sender, hearer, **attributes)
    return graph


def from_networkx(graph: Any, **keys: Any) -> Network:
    """A network from a graph whose edges have a `gain` (wireless) or a `capacity` (wired).

    `keys` are the network file's other keys, such as `messages` and `parameters`. Each node sends
    one signal and hears the sum of its incoming gains, unless edges name an `input` and `output`.
    An undirected edge runs both ways.
    """
    document = {key: value for key, value in graph.graph.items() if key in _GRAPH_KEYS} | keys
    nodes: dict[str, dict[str, Any]] = {
        str(name): {key: list(data.get(key, [])) for key in ("sends", "hears")}
        | {"duplex": data.get("duplex", "full")}
        for name, data in graph.nodes(data=True)
    }
    if len(nodes) < len(graph):
        raise Place("the graph").error("two nodes have the same name when written as text")
    sums: dict[str, dict[str, list[str]]] = {}  # by output, then by hearer
    links: dict[object, dict[str, Any]] = {}
    for index, (start, end, data) in enumerate(graph.to_directed().edges(data=True)):
        sender, hearer = str(start), str(end)
        place = Place(f"the edge from {quoted(sender)} to {quoted(hearer)}")
        if "capacity" in data:
            key = sender, data.get("link", index), str(data["capacity"])
            link = links.setdefault(key, {"from": sender, "to": [], "capacity": data["capacity"]})
            link["to"].append(hearer)
        if "gain" in data:
            signal = _signal(nodes[sender]["sends"], data.get("input"), f"X{sender}")
            output = _signal(nodes[hearer]["hears"], data.get("output"), f"Y{hearer}")
            factor, gain = (
                parse(value, place, quiet=True).text
                for value in (data.get("coefficient", 1), data["gain"])
            )
            term = f"{'' if factor == '1' else f'({factor})*'}top({written_name(signal)}, {gain})"
            sums.setdefault(output, {}).setdefault(hearer, []).append(term)
        elif "capacity" not in data and "channel" not in document:
            raise place.error("needs a 'gain' or a 'capacity' attribute")
    silent = {name: "0" for node in nodes.values() for name in node["hears"]}
    channel = silent | document.get("channel", {})
    for output, by_hearer in sums.items():
        terms, *others = by_hearer.values()
        if any(sorted(other) != sorted(terms) for other in others):
            raise Place("the graph").error(
                f"the nodes that hear {quoted(output)} disagree on its edges"
            )
        channel[output] = " + ".join(terms)
    messages = fields.table(document.get("messages", {}), Place("messages"))
    flows = {rate: _with_text_names(flow) for rate, flow in messages.items()}
    shape = {"nodes": nodes, "messages": flows, "channel": channel, "links": list(links.values())}
    return from_dict({"model": "linear", **document, **shape})


def _signal(own: list[str], named: str | None, default: str) -> str:
    name = named or (own[0] if own else default)
    if name not in own:
        own.append(name)
    return name


def _with_text_names(flow: object) -> object:
    if not isinstance(flow, Mapping):
        return flow
    return {
        k: list(map(str, v)) if isinstance(v, list | tuple) else str(v) for k, v in flow.items()
    }
