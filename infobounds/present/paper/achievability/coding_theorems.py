"""The inner region of a noisy network: each coding theorem, and the distributions found for it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from infobounds.achievability.coding_theorems.table import CodingTheorems
from infobounds.achievability.theorems import CodingTheorem
from infobounds.checking.noisy.coding_theorems.cover_leung import cover_leung
from infobounds.checking.noisy.coding_theorems.han_kobayashi import han_kobayashi
from infobounds.checking.noisy.coding_theorems.marton import marton
from infobounds.checking.noisy.coding_theorems.noisy_network_coding import noisy_network_coding
from infobounds.checking.noisy.coding_theorems.partial_decode_forward import partial_decode_forward
from infobounds.checking.noisy.coding_theorems.single_letter import Limit, Stating, Theorem
from infobounds.maths.information.chain_bound import Information
from infobounds.network.model import Network
from infobounds.present.paper.blocks import Block, Display, Relation, paragraph, table
from infobounds.present.paper.converse.chains import information
from infobounds.present.paper.converse.faces import achieved
from infobounds.present.paper.text import (
    Math,
    Value,
    commas,
    joined,
    listed,
    math,
    names_of,
    point,
    say,
    total,
    worded,
)
from infobounds.present.terminal.capacity_text import unreached_lines
from infobounds.present.terminal.noisy_text import LawWording
from infobounds.present.terminal.text import some_of
from infobounds.support.errors import Place

if TYPE_CHECKING:
    from infobounds.tasks.capacity.result import Capacity

_MOST_MASSES = 32
_MOST_POINTS = 80
_MOST_LIMITS = 40
_AUXILIARIES = ("Q", "U", "U0", "U1", "U2", "V", "V1", "V2")

# These theorems' checkers state their inequalities, in the network's own names.
_STATING: Mapping[str, Stating] = {
    "partial decode-forward": partial_decode_forward,
    "noisy network coding": noisy_network_coding,
    "Marton": marton,
    "Han-Kobayashi": han_kobayashi,
    "Cover-Leung": cover_leung,
}
_IN_WORDS = {
    "channel coding": """At any distribution of the inputs, a message can have the least, over its
        destinations, of the information between what its sources send and what that destination
        hears, given all other inputs, plus the capacity of the links between them.""",
    "decode-forward": """Nodes decode the message in turn. At any distribution of the inputs, it can
        have the least, over those nodes, of the information between what its sources and the
        earlier nodes send and what that node hears, given all other inputs, plus the capacity of
        the links between them.""",
    "multiple access": """The senders' inputs are independent. At each destination, any set of the
        messages that it lacks can together have the information between their senders' inputs and
        what it hears, given all other inputs, plus the capacity of the links between them.""",
    "superposition": r"""At any $p(u, x)$, the message that $U$ carries can have $I(U; Y)$, where
        $Y$ is what its destination hears. The other can have $I(X; Y' \mid U)$, where $Y'$ is what
        its own destination hears, if their sum is at most $I(X; Y')$.""",
    "feedback coding": r"""The sender learns what both receivers heard, $Y$ and $Y'$. At any
        distribution of its input $X$, their rates $R$ and $R'$ are achievable if
        $R (1 + H(Y' \mid Y) / I(X; Y)) + R' \le I(X; Y, Y')$, and the same with the receivers
        exchanged.""",
    "Gelfand-Pinsker": """At any distribution of the map $T$ given the state $S$, the rate
        $I(T; Y) - I(T; S)$ is achievable, where $Y$ is what the destination hears.""",
}


def achievability(result: Capacity) -> Iterator[Block]:
    network = result.network
    yield paragraph(
        """Each point below is achievable by a published coding theorem, which is cited and not
        proved again. Its rates were checked at the distributions found, and are rounded down; the
        masses are shown to four places, in lexicographic order of the symbols, and give the rates
        to about as many. Sharing the time between the points reaches all that lies under them."""
    )
    if any(theorem.name in _STATING for theorem in result.theorems):
        yield paragraph(
            """An auxiliary variable that is not mentioned is constant. One that is a function is
            given in braces, with each argument before a colon and its value after it."""
        )
    groups: dict[tuple[str, str], list[CodingTheorem]] = {}
    for theorem in sorted(result.theorems, key=lambda each: each.rates, reverse=True):
        roles = repr(_roles(theorem)) if theorem.name in _STATING else ""
        groups.setdefault((theorem.name, roles), []).append(theorem)
    known, wording = CodingTheorems(network), LawWording(network, _MOST_MASSES, ", ")
    names = {*names_of(network), *_AUXILIARIES}
    for group in groups.values():
        yield from _statement(group[0], network)
        shown = some_of(group, _MOST_POINTS)
        choices = [list(known.describe(theorem, wording)) for theorem in shown]
        shared = [line for line in choices[0] if all(line in each for each in choices)]
        if all(lines == shared for lines in choices):
            points = listed(achieved(theorem.rates) for theorem in shown)
            where = say(": @", worded("; ".join(shared), names)) if shared else ""
            yield paragraph("It achieves $@ =$ @@.", point(network.rates), points, where)
            continue
        if shared:
            yield paragraph("At every point of this table: @.", worded("; ".join(shared), names))
        rows: list[list[Value]] = []
        for theorem, lines in zip(shown, choices):
            own = "; ".join(line for line in lines if line not in shared)
            rows.append([achieved(theorem.rates), worded(own or "no others", names)])
        yield table([point(network.rates), "Distributions"], rows)
        if len(rows) < len(group):
            yield paragraph("Those are @ of its @ points; --json lists all.", len(rows), len(group))
    if not result:
        yield paragraph("@", worded(" ".join(unreached_lines(result)), names), lead="What is open.")


def _roles(theorem: CodingTheorem) -> dict[str, Any]:
    return {key: value for key, value in theorem.evidence.items() if key != "laws"}


def _statement(theorem: CodingTheorem, network: Network) -> Iterator[Block]:
    lead = "Coding theorem."
    if theorem.name not in _STATING:
        words = say(_IN_WORDS.get(theorem.name, ""))
        yield paragraph("By @. @", theorem.citation, words, lead=lead)
        return
    stated = _STATING[theorem.name](_roles(theorem), network, Place(theorem.name))
    yield paragraph(
        "By @, at any distribution @ these rates are achievable, with any others at 0:",
        theorem.citation,
        joined(_factors(stated), " "),
        lead=lead,
    )
    limits = list(dict.fromkeys(map(_limit, stated.limits)))
    yield Display(limits[:_MOST_LIMITS])
    if len(limits) > _MOST_LIMITS:
        yield paragraph("There are @ more limits of this kind.", len(limits) - _MOST_LIMITS)


def _factors(theorem: Theorem) -> Iterator[Math]:
    for drawn, given in theorem.draws:
        if given:
            yield math(r"p(@ \mid @)", commas(drawn), commas(given))
        else:
            yield math("p(@)", commas(drawn))


def _limit(limit: Limit) -> Relation:
    signed = [*((1, each) for each in limit.gains), *((-1, each) for each in limit.losses)]
    terms = [(sign, information(Information(*x))) for sign, x in signed if x.first and x.second]
    rates = total((count, rate) for rate, count in sorted(Counter(limit.rates).items()))
    if limit.links:
        terms.append((1, math(r"@\text{ (from links)}", achieved([limit.links]))))
    return Relation(rates, r"\le", total(terms))
