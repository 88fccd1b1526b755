"""From what each level carries to the encoder that puts it there."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from infobounds.achievability.knowledge import Knowledge
from infobounds.achievability.signal import Mix
from infobounds.checking.schemes.parts import MAX_DELAY, SmallScheme, Spot, Tap
from infobounds.network.model import Network, Node
from infobounds.network.modes import Mode
from infobounds.support.errors import InputError
from infobounds.support.frozen import FrozenMap


def with_encoders(
    network: Network, streams: Sequence[str], rows: Mapping[Spot, Mix], modes: Sequence[Mode]
) -> SmallScheme:
    """`streams` names each stream's message, and `rows` has all that is sent and heard.

    `modes` has the half-duplex nodes that send in each use of the block.
    """
    counts = dict.fromkeys(network.rates, 0)
    spots = []
    for rate in streams:
        spots.append(Spot(rate, None, counts[rate]))
        counts[rate] += 1
    send: dict[Spot, tuple[Tap, ...]] = {}
    for node in network.nodes:
        sent = network.sent_by(node)
        own = {
            spot: row
            for spot, row in rows.items()
            if row
            and (spot.name in sent or spot.name in network.heard_in(node, modes[spot.use or 0]))
        }
        send |= dict(_encoders(network, node, spots, own))
    used = {rate: count for rate, count in counts.items() if count}
    return SmallScheme(FrozenMap(used), send, tuple(modes))


def _encoders(
    network: Network, node: Node, streams: Sequence[Spot], rows: Mapping[Spot, Mix]
) -> Iterator[tuple[Spot, tuple[Tap, ...]]]:
    """Taps of the least delay; on the node's own earlier levels only where nothing else will do."""
    sent, heard = network.sent_by(node), network.heard_by(node)
    pending = {spot: row for spot, row in rows.items() if spot.name in sent}
    if not pending:
        return
    field, own = network.linear_channel("a scheme").field, network.known_by(node)
    span = 1 + max(delay for row in rows.values() for _, delay in row)
    knowledge, sources = Knowledge(field), list[tuple[int, Spot]]()

    def symbols(row: Mix, lag: int) -> dict[int, int]:
        return {(delay + lag) * len(streams) + stream: c for (stream, delay), c in row.items()}

    def learn(source: Spot, row: Mix, lag: int) -> None:
        sources.append((lag, source))
        knowledge.learn(symbols(row, lag), -len(sources), 1)

    def learn_own_streams(lag: int) -> None:
        for index, stream in enumerate(streams):
            if stream.name in own:
                learn(stream, {(index, 0): 1}, lag)

    def learn_levels(names: Sequence[str], lag: int) -> None:
        for spot, row in rows.items():
            if spot.name in names:
                learn(spot, row, lag)

    for lag in range(span):
        learn_own_streams(lag)
    # By Cramer's rule, if there is a causal encoder then there is one with no longer taps.
    for lag in range(min(span * (len(streams) + 1), MAX_DELAY - span)):
        if lag:
            learn_own_streams(span + lag - 1)
            learn_levels(heard, lag)
        if lag >= span:
            learn_levels(sent, lag - span + 1)
        for spot, row in list(pending.items()):
            if (known := knowledge.express(symbols(row, 0))) is not None:
                del pending[spot]
                keys = sorted(known, reverse=True)
                yield spot, tuple(Tap(known[key], *sources[-1 - key]) for key in keys)
        if not pending:
            return
    raise InputError(f"node {node.name} cannot know in time what {min(pending).label} carries")
