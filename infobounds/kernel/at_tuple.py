"""Certificates at one tuple of gains: outer bounds, achieved rates, and that the two meet."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, lru_cache
from operator import ge

from .cells import Cell
from .chains import Bound, check_chains, read_mix
from .channel import Channel
from .cones import Cone, dot
from .document import Entry, NotProved, Number, require
from .formulas import sum_text
from .genie import Genie, read_atoms
from .middles import Counts, Middle, counts_at, find_stock
from .network import Findings, Mode, Network
from .packings import Library, Packing, summed

Point = tuple[Number, ...]


@lru_cache(maxsize=1)  # each half asks for it
def channel_at_tuple(network: Network) -> Channel:
    channel = Channel(network, Cell.whole_space(()))
    require(channel.require_defined(), "a gain is not a whole number")
    return channel


def check_bounds(entry: Entry, findings: Findings) -> None:
    _proved_bounds(entry, channel_at_tuple(findings.network), findings, "")
    require(findings.proved or findings.faults, "the certificate states nothing")


def _proved_bounds(entry: Entry, channel: Channel, findings: Findings, place: str) -> list[Bound]:
    network, cells = channel.network, [channel.cell]
    kind = entry["kind"].choice(["chains", "genie"], "kind")
    shared = ("atoms", "facts") if kind == "genie" else ()
    entry.only("kind", "statements", *shared)

    @cache
    def genie() -> Genie:
        return Genie(read_atoms(entry["atoms"], network), entry["facts"], cells)

    proved = []
    for index, statement in enumerate(entry["statements"].elements()):
        statement.only("weights", "bound", "chains" if kind == "chains" else "steps")
        bound = _read_bound(statement, network)
        try:
            if kind == "chains":
                check_chains(bound, read_mix(statement["chains"], network), network, cells)
            else:
                genie().check_bound(bound, statement["steps"])
        except NotProved as fault:
            findings.faults.append(f"{place}statements[{index}], {bound.text}: {fault}")
        else:
            proved.append(bound)
            findings.proved.append(bound.text)
    return proved


def _read_bound(entry: Entry, network: Network) -> Bound:
    weights, value = entry["weights"].numbers(len(network.rates)), entry["bound"].number()
    text = f"{sum_text(weights, network.rates)} <= {value}"
    return Bound(dict(zip(network.rates, weights)), lambda at: at.cell.constant(value), text)


def check_capacity(entry: Entry, findings: Findings) -> None:
    entry.only("kind", "verdict", "converse", "schemes", "theorems", "weights")
    findings.verdict = entry["verdict"].choice(["capacity", "gap"], "verdict")
    channel = channel_at_tuple(findings.network)
    bounds = []
    for index, each in enumerate(entry["converse"].elements()):
        bounds += _proved_bounds(each, channel, findings, f"converse[{index}].")
    for key, check in (("schemes", scheme_rates), ("theorems", flow_rates)):
        for index, each in enumerate(entry.get(key, []).elements()):
            try:
                findings.achieved.append(check(each, channel))
            except NotProved as fault:
                findings.faults.append(f"{key}[{index}]: {fault}")
    if entry.get("theorems", []).elements():
        findings.conclusions.append("Some rates rest on the network coding theorem.")
    parts = (
        part for each in entry.get("schemes", []).elements() for part in each["parts"].elements()
    )
    for field in sorted({part["field"].whole() for part in parts if part.has("field")}):
        findings.conclusions.append(f"Some schemes compute in GF({field}), on unmixed levels.")
    count = len(channel.network.rates)
    directions = [each.numbers(count) for each in entry.get("weights", []).elements()]
    if findings.verdict == "gap":
        require(bounds or findings.achieved or findings.faults, "the certificate states nothing")
        findings.conclusions.append("It does not say that the two halves meet.")
    else:
        _require_halves_meet(bounds, directions, channel, findings)


def scheme_rates(entry: Entry, channel: Channel) -> Point:
    """The rates of a valid packing."""
    entry.only("parts", "shapes", "schedule", "cuttings", "strips", "middle")
    network = channel.network
    library = Library(entry, network)
    offered, loops = _offered(entry, channel)
    packing = Packing([], [])
    for each in entry["parts"].elements():
        packing.schemes.append((each.get("copies", 1).multiplier(), library.scheme(each)))
    for each in entry.get("cuttings", []).elements():
        packing.cuttings.append((each["copies"].multiplier(), library.cutting(each, offered)))
    packing.require_room(summed([(1, offered), (loops, packing.loop_pieces())]))
    return packing.rates(network)


def _offered(entry: Entry, channel: Channel) -> tuple[Counts, int]:
    """The components in an average use, and the number of loops in each strip."""
    if entry.has("middle"):
        middle = Middle(entry["middle"].only("turn", "period", "cuts", "loops"), channel)
        loops = entry["middle"]["loops"].whole(0)
        inserted = middle.turn.times(loops * middle.period)
        return counts_at(find_stock(channel, frozenset(), (middle, inserted)), [1]), loops
    shares = []
    for slot in entry.get("schedule", [{"sending": [], "fraction": 1}]).elements():
        slot.only("sending", "fraction")
        mode = slot["sending"].choices(channel.network.half_duplex, "half-duplex node")
        shares.append((slot["fraction"].multiplier(), _components(channel, mode)))
    time = sum(share for share, _ in shares)
    require(time == 1, f"the schedule's fractions add up to {time}, and not to 1")
    return summed(shares), 0


@lru_cache(maxsize=16)  # every corner's scheme asks for the same
def _components(channel: Channel, mode: Mode) -> Counts:
    return counts_at(find_stock(channel, mode), [1])


def flow_rates(entry: Entry, channel: Channel) -> Point:
    """The rates that the network coding theorem gives."""
    entry.only("theorem", "rates", "flows")["theorem"].choice(["network coding"], "theorem")
    rates = tuple(each.multiplier() for each in entry["rates"].elements(len(channel.network.rates)))
    check_flows(entry["flows"], rates, channel)
    return rates


def _require_halves_meet(
    bounds: Sequence[Bound], directions: Sequence[Point], channel: Channel, findings: Findings
) -> None:
    """Time sharing reaches the region from its corners, and any rate can be lowered."""
    rates = channel.network.rates
    walls = [(-bound.limit(channel).form[0], *bound.weights.values()) for bound in bounds]
    rays = Cone.orthant(1 + len(rates)).within(walls).rays
    corners = [tuple(Fraction(each, ray[0]) for each in ray[1:]) for ray in rays if ray[0]]
    endless = [ray[1:] for ray in rays if not ray[0]]
    reached = [*findings.achieved, (0,) * len(rates)]
    for weights in directions:
        total = sum_text(weights, rates)
        require(all(dot(weights, ray) <= 0 for ray in endless), f"nothing bounds {total}")
        extent = max(dot(weights, corner) for corner in corners)
        wanted = [max(weight, 0) for weight in weights]  # the other rates are lowered to 0
        is_reached = any(dot(wanted, point) >= extent for point in reached)
        require(is_reached, f"nothing reaches the bound on {total}")
        findings.conclusions.append(f"The two halves meet: the largest {total} is {extent}.")
    if directions:
        return
    require(not endless, "the bounds leave a rate without limit, so they are no capacity region")
    for corner in sorted(corners, reverse=True):
        is_reached = any(all(map(ge, point, corner)) for point in reached)
        require(is_reached, f"nothing reaches the corner ({', '.join(map(str, corner))})")
    findings.conclusions.append("The two halves meet, so this is the capacity region.")


def check_flows(flows: Entry, rates: Sequence[Number], channel: Channel) -> None:
    """One message's flows share a link by coding. Different messages' shares add up."""
    network = channel.network
    flows.only(*network.rates)
    used: dict[str, Number] = defaultdict(int)
    for name, rate in zip(network.rates, rates):
        destinations = sorted(network.messages[name].destinations)
        flows[name].only(*destinations)
        shares: dict[str, Number] = defaultdict(int)
        for end in destinations:
            for link, load in _loads(flows[name][end], name, end, rate, network).items():
                shares[link] = max(shares[link], load)
        for link, share in shares.items():
            used[link] += share
    for link, load in used.items():
        fits = channel.cell.constant(load).never_exceeds(channel.capacity(link))
        require(fits, f"the flows put {load} on {link}, which is more than it carries")


def _loads(
    flow: Entry, message: str, end: str, rate: Number, network: Network
) -> dict[str, Number]:
    loads: dict[str, Number] = defaultdict(int)
    surplus: dict[str, Number] = defaultdict(int, {end: -rate})
    for entry in flow.elements():
        name, receiver, amount = entry.elements(3)
        link = network.links[name.choice(network.links, "link")]
        loads[name.text()] += amount.multiplier()
        surplus[receiver.choice(link.receivers, "receiver")] += amount.multiplier()
        surplus[link.sender] -= amount.multiplier()
    for node, left in surplus.items():
        require(
            left >= 0 or node in network.messages[message].sources,
            f"in the flow of {message} to {end}, too little reaches {node}",
        )
    return loads
