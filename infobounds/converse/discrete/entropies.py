"""The `dit` engine: information terms at one input distribution, from entropies taken by dit."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from infobounds.converse.discrete.enumeration import EnumeratedChannel, labels
from infobounds.converse.faces import distinct_terms, tightest
from infobounds.converse.terms import Bound, Term, members
from infobounds.maths.bitsets import (
    InputSet,
    OutputSet,
    everything,
)
from infobounds.network.model import Network
from infobounds.network.tables import Floats


def term_values(
    channel: EnumeratedChannel, terms: Sequence[Term], distribution: Floats
) -> list[float]:
    """Each term in the network's unit."""
    from dit.shannon import entropy_pmf

    all_inputs = InputSet(everything(len(channel.sizes)))
    entropies: dict[tuple[OutputSet, InputSet], float] = {}

    def entropy(outputs: OutputSet, known: InputSet) -> float:
        if (outputs, known) not in entropies:
            outcomes = channel.outcomes(members(outputs, channel.network.outputs))
            mass = outcomes.mass * distribution[outcomes.joint_input]
            for inputs in (known, all_inputs):
                # One compact variable: dit's own tables are dense over the product of alphabets.
                index = channel.known_index(inputs)[0][outcomes.joint_input]
                pmf = np.bincount(labels([index, *outcomes.symbols.values()], len(mass))[0], mass)
                entropies[outputs, inputs] = float(entropy_pmf(pmf[pmf > 0]))
        return entropies[outputs, known]

    def information(outputs: OutputSet, known: InputSet) -> float:
        return entropy(outputs, known) - entropy(outputs, all_inputs)

    bits = [
        information(term.new | term.old, term.known) - information(term.old, term.known)
        if term
        else 0
        for term in map(channel.informative, terms)
    ]
    channel.check_unused_outputs()
    return [max(0.0, each * (math.log(2) / channel.nats_per_unit)) for each in bits]


def dit_faces(network: Network, bounds: Sequence[Bound]) -> list[tuple[Bound, Fraction]]:
    """The exact faces of a linear network, on which uniform inputs maximise every term."""
    channel, terms = EnumeratedChannel(network, "dit"), distinct_terms(bounds)
    values = term_values(channel, terms, np.full(channel.count, 1 / channel.count))
    # A linear map of uniform inputs is uniform on a subspace, so each term is a whole number.
    if any(abs(value - round(value)) > 1e-6 for value in values):
        raise ArithmeticError(f"entropies of a linear channel are not whole numbers: {values}")
    return tightest(bounds, dict(zip(terms, map(round, values))), network.capacities())
