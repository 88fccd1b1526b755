"""What Jupyter shows for a result: typeset where it is a formula, otherwise HTML."""

from __future__ import annotations

from infobounds.certificates.checking import CertificateCheck
from infobounds.claims.verification import Verification
from infobounds.codes.checking import CodeCheck
from infobounds.genie.proofs import GenieProof
from infobounds.network.model import Network
from infobounds.outer import OuterBound
from infobounds.regions.region import Region
from infobounds.render import text
from infobounds.render.escaping import latex_text
from infobounds.render.html import preformatted, topology_html
from infobounds.render.latex import derivation_latex
from infobounds.render.latex_math import region_latex
from infobounds.render.subjects import all_gains_line
from infobounds.shannon.inequality import InequalityResult
from infobounds.symbolic.deriving import Derivation
from infobounds.symbolic.proving import Proof
from infobounds.symbolic.redundancy import Redundancy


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
        case Redundancy():
            return preformatted(text.redundancy_lines(result))
        case CertificateCheck():
            return preformatted(text.certificate_lines(result))
        case CodeCheck():
            return preformatted(text.code_lines(result))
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
            subject = latex_text(all_gains_line(result.network, result.assume))
            return f"{derivation_latex(result)}\n\\[\\text{{{subject}}}\\]"
        case GenieProof():
            return result.latex()
    return None
