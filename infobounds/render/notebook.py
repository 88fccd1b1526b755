"""What Jupyter shows for a result: typeset where it is a formula, otherwise HTML."""

from __future__ import annotations

from infobounds.claims.verification import Verification
from infobounds.genie.proofs import GenieProof
from infobounds.network.model import Network
from infobounds.outer import OuterBound
from infobounds.regions.region import Region
from infobounds.render import text
from infobounds.render.html import preformatted, topology_html
from infobounds.render.latex import derivation_latex
from infobounds.render.latex_math import region_latex
from infobounds.shannon.inequality import InequalityResult
from infobounds.symbolic.deriving import Derivation
from infobounds.symbolic.proving import Proof


def html_of(result: object) -> str | None:
    match result:
        case Network():
            return topology_html(result) + preformatted(text.network_lines(result))
        case OuterBound():
            return preformatted(text.bound_lines(result))
        case Verification():
            return preformatted(text.verification_lines(result))
        case Proof():
            return preformatted(text.proof_lines(result))
        case InequalityResult():
            return preformatted(text.inequality_lines(result))
        case GenieProof():
            return preformatted(str(result).splitlines())
    return None


def latex_of(result: object) -> str | None:
    match result:
        case Region():
            return region_latex(result)
        case Derivation():
            return derivation_latex(result)
        case GenieProof():
            return result.latex()
    return None
