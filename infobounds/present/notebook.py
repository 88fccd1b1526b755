"""What Jupyter shows for a result: typeset where it is a formula, otherwise HTML."""

from __future__ import annotations

from infobounds.checking.certificates.checking import CertificateCheck
from infobounds.checking.codes.checking import CodeCheck
from infobounds.converse.genie.proofs import GenieProof
from infobounds.maths.polyhedra.region import Region
from infobounds.network.model import Network
from infobounds.present import text
from infobounds.present.html import preformatted, topology_html
from infobounds.present.latex import derivation_latex
from infobounds.present.latex_math import region_latex
from infobounds.present.subjects import all_gains_line
from infobounds.support.escaping import latex_text
from infobounds.tasks.bound import OuterBound
from infobounds.tasks.derive import Derivation
from infobounds.tasks.inequality import InequalityResult
from infobounds.tasks.prove import Proof
from infobounds.tasks.redundant import Redundancy
from infobounds.tasks.verify import Verification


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
