"""A network's claim as a region."""

from __future__ import annotations

from fractions import Fraction

from infobounds.maths.expressions.claims import Claim
from infobounds.maths.expressions.exact import evaluate
from infobounds.maths.expressions.real import enclose
from infobounds.maths.expressions.tree import Expression
from infobounds.maths.polyhedra.region import Face, Region
from infobounds.network.model import Network
from infobounds.reading.arguments import takes_network


def require_claim(network: Network) -> Claim:
    if network.claim is None:
        raise network.place.error(
            'has no claim to compare; add one, such as [claim] region = ["R1 <= 1"]'
        )
    return network.claim


@takes_network
def claimed_region(network: Network, *, exact: bool = False) -> Region:
    """The claim at the network's parameter values.

    Args:
        network: A `Network` with a claim, a bundled name or a path.
        exact: Refuse irrational values, which are otherwise taken to 60 digits.

    Examples:
        >>> infobounds.claimed_region("bfn").support([1, 1])
        Fraction(4, 1)
    """

    def value(expression: Expression) -> Fraction:
        if exact:
            return evaluate(expression, network.parameters)
        return enclose(expression, network.parameters)[1]

    faces = (
        Face(tuple(map(value, row.weights)), value(row.value), row.text)
        for row in require_claim(network).rows
    )
    return Region(network.rates, tuple(faces))
