"""Named linear deterministic networks, and the butterfly's capacity-achieving schemes.

The names in `__all__` are the public interface.
"""

from ldmodels.bfn.achievability import Achievement, achieve
from ldmodels.bfn.gain import NetGain, net_gain
from ldmodels.bfn.lemmas import LEMMAS, Lemma
from ldmodels.bfn.planning import OutsideRegionError, Plan, plan
from ldmodels.bfn.strategies import (
    Strategy,
    asymmetric_feedback,
    compute_forward,
    decode_forward,
    neutralisation,
    symmetric_feedback,
)
from ldmodels.bfn.theorem import LemmaProofs, prove_lemmas
from ldmodels.named import butterfly, irc_feedback

__all__ = [
    "LEMMAS",
    "Achievement",
    "Lemma",
    "LemmaProofs",
    "NetGain",
    "OutsideRegionError",
    "Plan",
    "Strategy",
    "achieve",
    "asymmetric_feedback",
    "butterfly",
    "compute_forward",
    "decode_forward",
    "irc_feedback",
    "net_gain",
    "neutralisation",
    "plan",
    "prove_lemmas",
    "symmetric_feedback",
]
