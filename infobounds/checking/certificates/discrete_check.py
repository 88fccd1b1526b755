"""Bounding terms of a discrete channel in interval arithmetic.

For any conditional distribution Q, a term is at most the mean under p of
g(x) = E[log W(new | old, x) / Q(new | old, known)]. So a mix of terms is at most the largest
mix of g(x) over the joint inputs x.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from typing import Any

from flint import arb

from infobounds.checking.certificates.chain_check import NamedTerm
from infobounds.checking.certificates.statements import NotProved, Statement, number
from infobounds.maths.expressions.exact import evaluate
from infobounds.maths.expressions.real import Ball, ball, ends, high_precision
from infobounds.network.discrete_channel import DiscreteChannel, schedule
from infobounds.network.model import Network
from infobounds.network.modes import Mode
from infobounds.network.tables import Table
from infobounds.support import fields
from infobounds.support.errors import Place

MAX_OUTCOMES = 2**25

Symbols = tuple[int, ...]
_Names = tuple[str, ...]


class DiscreteTerms:
    def __init__(self, network: Network, terms: object, place: Place) -> None:
        assert isinstance(network.channel, DiscreteChannel)
        if network.half_duplex:
            raise place.error("no certificate is defined for a discrete half-duplex network")
        self._channel, self._values, self._place = network.channel, network.parameters, place
        self._terms = fields.sequence(terms, place)
        self._inputs = list(itertools.product(*map(range, self._channel.input_sizes(self._values))))
        self._sources = {name: {name} for name in network.inputs}  # inputs and random draws
        for name in (*self._channel.noise, *self._channel.order):
            own = {name} if isinstance(self._channel.factor(name), Table) else set()
            self._sources[name] = own.union(
                *(self._sources[p] for p in self._channel.parents(name))
            )
        self._row, self._law = cache(self._find_row), cache(self._find_law)
        self._parents = cache(self._channel.parents)
        self._size = cache(lambda name: self._channel.size(name, self._values))

    def largest(
        self, shares: Mapping[NamedTerm, Fraction], statement: Statement, sending: Mode
    ) -> Fraction:
        with high_precision():
            references = dict(self._references(statement))
            totals = [arb(0)] * len(self._inputs)
            for term, share in shares.items():
                term = self._informative(term)
                if not share or not term.new:
                    continue
                if term not in references:
                    raise NotProved(f"no reference distribution for {', '.join(sorted(term.new))}")
                (known, old, new), surprise = references[term]
                weight = ball(share) / arb.const_log2()
                for x, (law, entropy) in enumerate(self._law(known, old, new)):
                    if not law.keys() <= surprise.keys():
                        raise NotProved("a reference distribution is 0 where the channel is not")
                    cross = sum(mass * surprise[cell] for cell, mass in law.items())
                    totals[x] += weight * (cross - entropy)
            if not all(total.is_finite() for total in totals):
                raise NotProved("a probability cannot be told from 0")
            return ends(max(total.upper() for total in totals))[1]

    def _informative(self, term: NamedTerm) -> NamedTerm:
        """Drop outputs that, given the known inputs, are independent of all else in the term."""
        kept: set[str] = set()
        reached = set(self._channel.inputs) - term.known
        while more := {y for y in (term.old | term.new) - kept if self._sources[y] & reached}:
            kept |= more
            reached.update(s for y in more for s in self._sources[y] if s not in term.known)
        return NamedTerm(term.known, term.old & kept, term.new & kept)

    def _references(self, statement: Statement) -> Any:
        """For each listed term: its signals in the cells' order, and -log Q of each cell."""
        place = statement.place / "references"
        for entry in fields.sequence(statement.entries.get("references", []), place):
            index = fields.record(entry, place, ("term", "masses"))["term"]
            if type(index) is not int or not 0 <= index < len(self._terms):
                raise place.error("'term' is not the index of an entry in 'terms'")
            here = self._place / index
            term = fields.record(self._terms[index], here, ("known", "old", "new", "cells"))
            known, old, new = (fields.names(term[key], here / key) for key in NamedTerm._fields)
            cells = [tuple(fields.sequence(c, here)) for c in fields.sequence(term["cells"], here)]
            masses = [number(each, place) for each in fields.sequence(entry["masses"], place)]
            if len(cells) != len(masses) or not all(type(s) is int for c in cells for s in c):
                raise place.error("expected one mass for each cell, and whole numbers in cells")
            if any(mass <= 0 for mass in masses):
                raise NotProved("a reference distribution has a mass that is not positive")
            given = len(known) + len(old)
            sums: dict[Symbols, Ball] = defaultdict(arb)
            for cell, mass in zip(cells, masses):
                sums[cell[:given]] += ball(mass)
            surprise = {c: (sums[c[:given]] / ball(mass)).log() for c, mass in zip(cells, masses)}
            yield NamedTerm(*map(frozenset, (known, old, new))), ((known, old, new), surprise)

    def _find_law(self, known: _Names, old: _Names, new: _Names) -> list[tuple[Any, Ball]]:
        """For each joint input: the cells' probabilities, and H(new | old) in nats."""
        steps = schedule(old + new, self._channel.inputs, self._parents)
        result, outcomes = [], 0
        for x in self._inputs:
            names, law = self._channel.inputs, {x: arb(1)}
            for name, needed in steps:
                parents = [names.index(parent) for parent in self._parents(name)]
                after = tuple(each for each in (*names, name) if each in needed or each in known)
                law = _marginal((*names, name), after, (
                    ((*state, symbol), mass * chance)
                    for state, mass in law.items()
                    for symbol, chance in self._row(name, tuple(state[i] for i in parents))
                ))  # fmt: skip
                names = after
                if outcomes + len(law) > MAX_OUTCOMES:
                    raise self._place.limit(f"a term has more than {MAX_OUTCOMES:,} outcomes")
            outcomes += len(law)
            cells = _marginal(names, known + old + new, law.items())
            contexts = _marginal(names, old, law.items())
            entropy = sum(m * m.log() for m in contexts.values()) - sum(
                m * m.log() for m in cells.values()
            )
            result.append((cells, entropy))
        return result

    def _find_row(self, name: str, parents: Symbols) -> list[tuple[int, Ball]]:
        """A signal's possible symbols and their probabilities, given its parents' symbols."""
        factor = self._channel.factor(name)
        if not isinstance(factor, Table):
            symbols = dict(zip(self._parents(name), map(Fraction, parents)))
            value = evaluate(factor, {**self._values, **symbols})
            if value.denominator != 1:
                raise factor.error(f"is {value}, not a whole number")
            return [(value.numerator, arb(1))]
        row = 0
        for parent, symbol in zip(factor.given, parents):
            if not 0 <= symbol < self._size(parent):
                raise factor.place.error(f"has no row for {parent} = {symbol}")
            row = row * self._size(parent) + symbol
        entries = enumerate(factor.enclosures(row, self._values))
        masses = [(i, ball(low).union(ball(high))) for i, (low, high) in entries if low or high]
        total = sum(mass for _, mass in masses)
        return [(symbol, mass / total) for symbol, mass in masses]


def _marginal(names: _Names, kept: _Names, law: Any) -> dict[Symbols, Ball]:
    positions = [names.index(name) for name in kept]
    result: dict[Symbols, Ball] = defaultdict(arb)
    for state, mass in law:
        result[tuple(state[i] for i in positions)] += mass
    return result
