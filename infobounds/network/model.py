"""The network, as the rest of the package sees it."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from infobounds.maths.expressions.claims import Claim, read_claim
from infobounds.maths.expressions.exact import evaluate, read_number
from infobounds.maths.expressions.parsing.spelling import meant_by_text
from infobounds.maths.expressions.real import enclose
from infobounds.maths.expressions.tree import NEWER_FUNCTIONS, Expression
from infobounds.maths.rationals import Number, json_values
from infobounds.network.linear_channel import LinearChannel
from infobounds.support.display import Displayed
from infobounds.support.errors import InputError, Place, quoted, unknown
from infobounds.support.frozen import FrozenMap

if TYPE_CHECKING:
    from infobounds.network.discrete_channel import DiscreteChannel
    from infobounds.network.measurement import Measurement

FORMAT = 3
MAX_CAPACITY = 10**30

# Its readers took `x^+ + y` for an exclusive or, and `50% + y` for a remainder.
_MISREAD_IN_FORMAT_1 = re.compile(r"\^\s*\+|[0-9.]\s*%\s*[-+]")
_NEW_IN_FORMAT_3 = re.compile(rf"(?<![\w\\])({'|'.join(NEWER_FUNCTIONS)})\s*[({{\[]")


@dataclass(frozen=True)
class Node:
    """A half-duplex node either sends or hears the channel in each use. Its links always work.

    It knows a noise that it `sees` before it sends in that use, in either mode, and one that it
    `foresees` from the start.
    """

    name: str
    sends: tuple[str, ...]
    hears: tuple[str, ...]
    duplex: str = "full"
    sees: tuple[str, ...] = ()
    foresees: tuple[str, ...] = ()

    @property
    def states(self) -> tuple[str, ...]:
        """The noises that it sees or foresees, in the order of their names."""
        return tuple(sorted({*self.sees, *self.foresees}))

    def to_dict(self) -> dict[str, Any]:
        entry = {"sends": list(self.sends), "hears": list(self.hears)}
        for key, names in (("sees", self.sees), ("foresees", self.foresees)):
            if names:
                entry[key] = list(names)
        return entry | ({"duplex": self.duplex} if self.duplex != "full" else {})


@dataclass(frozen=True)
class Message:
    """A message, named by its rate. Every source has all of it, and every destination decodes."""

    name: str
    sources: tuple[str, ...]
    destinations: tuple[str, ...]

    @property
    def source(self) -> str:
        """The source, for a message that has just one."""
        if len(self.sources) > 1:
            raise InputError(f"{self.name} is known at several nodes, and this job needs just one")
        return self.sources[0]

    def to_dict(self) -> dict[str, Any]:
        start = list(self.sources) if len(self.sources) > 1 else self.source
        return {"from": start, "to": list(self.destinations)}


@dataclass(frozen=True)
class Link:
    """A noiseless pipe beside the channel. All of its receivers get the same signal."""

    name: str  # "a->b", or "a->b#2" for a second link between the same nodes
    sender: str
    receivers: tuple[str, ...]
    capacity: Expression

    def checked(self, capacity: Fraction) -> Fraction:
        if capacity < 0:
            raise self.capacity.error(f"the capacity is negative, {quoted(str(capacity), 20)}")
        if capacity > MAX_CAPACITY:
            raise self.capacity.place.limit(
                f"this is a capacity past the limit of {MAX_CAPACITY:.0e}"
            )
        return capacity


class Written(NamedTuple):
    """The parts of a network with states that `strategies.with_strategies` replaces."""

    nodes: tuple[Node, ...]
    channel: DiscreteChannel
    made_ordinary: Callable[[Network], Network]  # that function, for other parameter values


@dataclass(frozen=True, eq=False, repr=False)
class Network(Displayed):
    """A memoryless network at given parameter values.

    Make one with `load`, `linear_network` or `discrete_network`. `with_parameters` and `with_claim`
    give changed copies, and `to_dict` the file's data.

    Attributes:
        name, source: Free text.
        model: "linear" or "discrete".
        unit: What rates and link capacities count, per channel use.
        parameters: Exact values by name.
        fixed: The parameters that were set explicitly, which grids and proofs do not vary.
        rates, inputs, outputs: Names, in the order of weights and of distributions' axes.
        nodes, messages: As in the file, but that a node which sees a noise hears it too, and has
            an input `X_map`, a map from that noise to X, in the place of each input X.
        half_duplex: The names of the half-duplex nodes.
        foreseen: The noises that the sender knows from the start.
        measured: If a table came from counts or observations, how many there were; else None.

    Examples:
        >>> network = infobounds.load("bfn").with_parameters(nf=0)
        >>> network.rates, network.inputs
        (('R1', 'R2'), ('X1', 'X2', 'Xr', 'Xf'))
        >>> infobounds.verify(network.with_claim(["R1 + R2 <= 2*nr"]), max=2).holds
        True
    """

    name: str
    source: str
    parameters: Mapping[str, Fraction]
    nodes: tuple[Node, ...]
    messages: tuple[Message, ...]
    links: tuple[Link, ...]
    channel: LinearChannel | DiscreteChannel
    claim: Claim | None
    fixed: frozenset[str] = frozenset()
    place: Place = field(default=Place())
    measured: Measurement | None = None
    _written: Written | None = None

    def __repr__(self) -> str:
        return f"<{self.model} Network {self.name!r}: rates {', '.join(self.rates)}>"

    @property
    def model(self) -> str:
        return self.channel.model

    @cached_property
    def rates(self) -> tuple[str, ...]:
        return tuple(message.name for message in self.messages)

    @property
    def inputs(self) -> tuple[str, ...]:
        """The channel inputs: those of the messages' sources first, then in node order."""
        return self.channel.inputs

    @property
    def outputs(self) -> tuple[str, ...]:
        return tuple(self.channel.outputs)

    @property
    def unit(self) -> str:
        """What rates and link capacities count, per channel use."""
        return self.channel.unit

    @cached_property
    def half_duplex(self) -> tuple[str, ...]:
        """The names of the half-duplex nodes."""
        return tuple(node.name for node in self.nodes if node.duplex == "half")

    @cached_property
    def foreseen(self) -> tuple[str, ...]:
        """The noises that a node which sends knows from the start."""
        return tuple(sorted({name for node in self.nodes if node.sends for name in node.foresees}))

    @property
    def is_wired(self) -> bool:
        """Whether there are only links, and no channel."""
        return not self.inputs and not self.outputs

    @property
    def scope(self) -> str | None:
        """What every result on this network must say of itself."""
        conditions = [f"for {self.measured.subject}"] if self.measured else []
        if self.half_duplex:
            conditions.append("for schedules fixed in advance")
        if not isinstance(self.channel, LinearChannel) and self.channel.costs:
            conditions.append(f"within the limit on {' and '.join(self.channel.costs)}")
        if knowledge := list(self._knowledge_of_states()):
            conditions.append(f"where {' and '.join(knowledge)}")
        return ", ".join(conditions) or None

    def _knowledge_of_states(self) -> Iterator[str]:
        if self._written is None:
            return
        noises = self._written.channel.noise
        for written, node in zip(self._written.nodes, self.nodes):
            if node.states and self.sent_by(node):
                verb = "foresees" if node.foresees else "sees"
                maps = [f"{own} maps it to {x}" for own, x in zip(node.sends, written.sends)]
                meaning = f" ({', '.join(maps)})" if maps else ""
                yield f"{node.name} {verb} {','.join(node.states)}{meaning}"
            late = [name for name in written.hears if name in noises and name not in node.states]
            if late and self.sent_by(node):
                yield f"{node.name} hears {','.join(late)} one use late"

    def sent_by(self, node: Node) -> tuple[str, ...]:
        """The node's inputs, and the links that leave it."""
        return (*node.sends, *self._links_at[node.name][0])

    def heard_by(self, node: Node) -> tuple[str, ...]:
        """The outputs that the node hears, and the links that reach it."""
        return (*node.hears, *self._links_at[node.name][1])

    def heard_in(self, node: Node, sending: Collection[str]) -> tuple[str, ...]:
        """What the node hears in a use in which these half-duplex nodes send."""
        heard = self.heard_by(node)
        return heard[len(node.hears) :] if node.name in sending else heard

    @cached_property
    def _links_at(self) -> dict[str, tuple[list[str], list[str]]]:
        ends: dict[str, tuple[list[str], list[str]]] = {node.name: ([], []) for node in self.nodes}
        for link in self.links:
            ends[link.sender][0].append(link.name)
            for receiver in link.receivers:
                ends[receiver][1].append(link.name)
        return ends

    def known_by(self, node: Node) -> tuple[str, ...]:
        """The messages that the node has from the start."""
        return tuple(message.name for message in self.messages if node.name in message.sources)

    def wanted_by(self, node: Node) -> tuple[str, ...]:
        """The messages that the node must decode."""
        return tuple(message.name for message in self.messages if node.name in message.destinations)

    def require_full_duplex(self) -> None:
        """For a job on all gains at once."""
        if self.half_duplex:
            raise self.place.error(
                f"{quoted(self.half_duplex[0])} is half-duplex, so each bound multiplies gains "
                "by shares of time, and no formula here is piecewise linear. Use `verify` or "
                "`capacity` on a grid instead"
            )

    def linear_channel(self, purpose: str) -> LinearChannel:
        """The channel, for a job that only linear networks allow."""
        if not isinstance(self.channel, LinearChannel):
            raise self.place.error(f"{purpose} needs a linear network, and this one is discrete")
        return self.channel

    def capacities(self) -> list[Fraction]:
        """Each link's exact capacity."""
        return [link.checked(evaluate(link.capacity, self.parameters)) for link in self.links]

    def capacity_enclosures(self) -> list[tuple[Fraction, Fraction]]:
        """Rationals below and above each link's capacity, which may be irrational."""
        ends = [(link, *enclose(link.capacity, self.parameters)) for link in self.links]
        return [(max(lower, Fraction(0)), link.checked(upper)) for link, lower, upper in ends]

    def with_parameters(self, /, **values: Number) -> Network:
        """A copy with these parameters fixed."""
        if self._written:
            return self._written.made_ordinary(as_written(self).with_parameters(**values))
        parameters = dict(self.parameters)
        named = {meant_by_text(key, parameters, self.place): v for key, v in values.items()}
        if len(named) < len(values):
            raise self.place.error(f"one parameter is set twice among {', '.join(values)}")
        for name, value in named.items():
            if name not in parameters:
                raise self.place.error(unknown("parameter", name, parameters))
            place = Place(self.place.file, (f"the value set for {name}",))
            parameters[name] = read_number(value, place)
            self.channel.check_parameter(name, parameters[name], place)
        channel = self.channel if parameters == self.parameters else self.channel.at(parameters)
        fixed = self.fixed.union(named)
        return replace(self, parameters=FrozenMap(parameters), channel=channel, fixed=fixed)

    def with_claim(self, region: Sequence[str] | None, assume: Sequence[str] = ()) -> Network:
        """A copy with another claim, or with none."""
        if region is None:
            return replace(self, claim=None)
        entries = {"region": region, "assume": assume}
        return replace(self, claim=read_claim(entries, self.rates, self.parameters, Place()))

    def to_dict(self) -> dict[str, Any]:
        """The network file's contents as JSON-ready data, with any CSV tables written in."""
        if self._written:
            return as_written(self).to_dict() | {"format": 3}
        document = {
            "format": 1,
            "name": self.name,
            "source": self.source,
            "model": self.model,
            "parameters": json_values(self.parameters),
            "nodes": {node.name: node.to_dict() for node in self.nodes},
            "messages": {message.name: message.to_dict() for message in self.messages},
            **self.channel.to_dict(),
            "links": [
                {"from": link.sender, "to": list(link.receivers), "capacity": link.capacity.text}
                for link in self.links
            ],
            "claim": self.claim
            and {
                "region": [each.text for each in self.claim.region],
                "assume": [each.text for each in self.claim.assume],
            },
        }
        document = {key: value for key, value in document.items() if value}
        return document | {"format": self._oldest_format(document)}

    def _oldest_format(self, document: Mapping[str, Any]) -> int:
        """The oldest format that has the network lets older releases read it, or refuse it."""
        formulas = [
            document.get(key) for key in ("channel", "widths", "noise", "alphabets", "claim")
        ]
        formulas += {link.capacity.text for link in self.links}
        text = repr(formulas)
        has_silence = not isinstance(self.channel, LinearChannel) and self.channel.silence
        if has_silence or _NEW_IN_FORMAT_3.search(text + repr(document.get("costs"))):
            return 3
        needs_format_2 = (
            bool(self.half_duplex)
            or any(len(message.sources) > 1 for message in self.messages)
            or "costs" in document
            or bool(_MISREAD_IN_FORMAT_1.search(text))
        )
        return 2 if needs_format_2 else 1


def as_written(network: Network) -> Network:
    """With the user's own inputs and noises, to show or store. Its bounds would ignore states."""
    if network._written is None:
        return network
    nodes, channel, _ = network._written
    return replace(network, nodes=nodes, channel=channel, _written=None)
