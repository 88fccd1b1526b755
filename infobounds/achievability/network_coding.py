"""Rates on a network of links alone, by the network coding theorem.

A message reaches all its destinations at any rate that each could get from a flow of its own.
Several messages take separate shares of the links, which is achievable and need not be best.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from infobounds.achievability.theorems import CodingTheorem
from infobounds.maths.rationals import Vector, json_number
from infobounds.network.flow_graph import FlowGraph, Routing
from infobounds.network.model import Network

CITATION = "the network coding theorem (Ahlswede, Cai, Li and Yeung, 2000)"
_MOST_POINTS = 24


def by_network_coding(network: Network, points: Sequence[Vector]) -> Iterator[CodingTheorem]:
    """For each of the first few points, the best rates found that are no larger."""
    points = points[:_MOST_POINTS]
    graph = FlowGraph(network, (rate for point in points for rate in point))
    for point in points:
        order = sorted(range(len(point)), key=lambda message: -point[message])
        routing = graph.route(order, point)
        if routing.rates != point:
            routing = max(routing, graph.route(order[::-1], point), key=lambda r: sum(r.rates))
        yield CodingTheorem("network coding", CITATION, routing.rates, _evidence(graph, routing))


def _evidence(graph: FlowGraph, routing: Routing) -> dict[str, object]:
    flows = {
        message.name: {
            end: [[link, to, json_number(amount)] for link, to, amount in graph.arrivals(flow)]
            for end, flow in zip(message.destinations, own)
        }
        for message, own in zip(graph.network.messages, routing.flows)
    }
    return {"flows": flows}
