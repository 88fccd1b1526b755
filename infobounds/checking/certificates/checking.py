"""Rechecking a certificate, with no solver and no engine."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from infobounds.checking.certificates.chain_check import LinearTerms, TermBounds, check_chains
from infobounds.checking.certificates.discrete_check import DiscreteTerms
from infobounds.checking.certificates.fingerprint import digest, digests
from infobounds.checking.certificates.genie_check import GenieChecker
from infobounds.checking.certificates.statements import FORMAT, NotProved, Statement, read_statement
from infobounds.maths.expressions.parser import written_name
from infobounds.maths.rationals import describe_values, json_values, weighted_sum
from infobounds.network.model import Network
from infobounds.reading.formats import require_format
from infobounds.reading.loading import load
from infobounds.reading.reader import read_network
from infobounds.support import fields
from infobounds.support.display import Displayed
from infobounds.support.errors import Place
from infobounds.support.files import PathLike, read_json

MAX_CERTIFICATE_BYTES = 2**30


@dataclass(frozen=True)
class CertificateCheck(Displayed):
    """`proved` lists the statements that hold for `network`; `faults` says why others do not."""

    network: Network
    proved: tuple[str, ...]
    faults: tuple[str, ...]

    def __bool__(self) -> bool:
        return self.valid

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the network's mathematics, whatever its name and however it was written."""
        return digest(digests(self.network))

    @property
    def valid(self) -> bool:
        return not self.faults

    def to_dict(self) -> dict[str, Any]:
        return {
            "valid": self.valid,
            "network": self.network.name,
            "parameters": json_values(self.network.parameters),
            "fingerprint": self.fingerprint,
            "unit": self.network.unit,
            "proved": list(self.proved),
            "faults": list(self.faults),
        }


def check_certificate(
    certificate: PathLike | Mapping[str, Any], network: Network | PathLike | None = None
) -> CertificateCheck:
    """Recheck a certificate, given as a file's path or as its data.

    With `network`, it is valid only if it is about that network, at that network's parameters.
    """
    expected = network if network is None or isinstance(network, Network) else load(network)
    place, document = Place(), certificate
    if not isinstance(certificate, Mapping):
        place = Place(os.fspath(certificate))
        document = read_json(certificate, MAX_CERTIFICATE_BYTES)
    require_format(document, FORMAT, place)
    required = "format", "kind", "network", "statements"
    entries = fields.record(document, place, required, ("version", "terms", "atoms"))
    network = read_network(entries["network"], place / "network", None, {})
    check = _checker(entries, network, place)
    proved, faults, rates = [], [], [written_name(rate) for rate in network.rates]
    for index, entry in enumerate(fields.sequence(entries["statements"], place / "statements")):
        statement = read_statement(entry, network, place / "statements" / index)
        bound = float(statement.bound) if isinstance(entry["bound"], float) else statement.bound
        text = f"{weighted_sum(statement.weights.values(), rates)} <= {bound}"
        try:
            check(statement)
            proved.append(text)
        except NotProved as fault:
            faults.append(f"statements[{index}], {text}: {fault}")
    if not proved and not faults:
        faults.append("the certificate states nothing")
    if expected is not None and (mismatch := _mismatch(network, expected)):
        faults.insert(0, mismatch)
    return CertificateCheck(network, tuple(proved), tuple(faults))


def _mismatch(network: Network, expected: Network) -> str | None:
    own, other = digests(network), digests(expected)
    if not (parts := [part for part in own if own[part] != other[part]]):
        return None
    name = expected.place.file or expected.name or "the one given"
    values = f" at {describe_values(expected.parameters)}" if expected.parameters else ""
    return (
        f"the certificate is about another network than {name}{values}: "
        f"they differ in the {' and the '.join(parts)}"
    )


def _checker(
    entries: Mapping[str, Any], network: Network, place: Place
) -> Callable[[Statement], None]:
    if fields.choice(entries["kind"], place / "kind", "kind", ("chains", "genie")) == "genie":
        return GenieChecker(network, entries.get("atoms", []), place / "atoms")
    terms: TermBounds
    if network.model == "linear":
        terms = LinearTerms(network)
    else:
        terms = DiscreteTerms(network, entries.get("terms", []), place / "terms")
    return partial(check_chains, network=network, terms=terms)
