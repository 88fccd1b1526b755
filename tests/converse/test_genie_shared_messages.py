"""Genie bounds on a message that two nodes know, against a wide pipe between those nodes."""

import copy
import random

import pytest

import infobounds
from infobounds.maths.rationals import weighted_sum
from tests.helpers import random_networks

pytestmark = pytest.mark.filterwarnings("ignore:.*no output uses")


def shared_and_piped(document, seed):
    """R1 known at one more node; and R1 at a new node, with a wide pipe to those two."""
    shared, piped = document, copy.deepcopy(document)
    message = shared["messages"]["R1"]
    others = [name for name in shared["nodes"] if name not in (message["from"], *message["to"])]
    message["from"] = [message["from"], random.Random(seed).choice(others)]
    piped["nodes"]["hub"] = {}
    piped["messages"]["R1"]["from"] = "hub"
    piped["links"].append({"from": "hub", "to": message["from"], "capacity": 100})
    return infobounds.from_dict(shared), infobounds.from_dict(piped)


@pytest.mark.parametrize("seed", range(20, 32))
def test_with_and_without_half_duplex(seed):
    document = random_networks.linear(seed, 4, 2 + seed % 2, largest=3)
    for node in document["nodes"].values() if seed % 3 else ():
        node |= {"duplex": "half"} if node["sends"] and node["hears"] else {}
    shared, piped = (
        infobounds.outer_bound(each, family="genie") for each in shared_and_piped(document, seed)
    )
    assert shared.region == piped.region
    assert infobounds.check_certificate(shared.certificate())


@pytest.mark.parametrize("seed", range(5))
def test_proofs_for_all_gains(seed):
    shared, piped = shared_and_piped(random_networks.linear(seed, 4, parameters=2), seed)
    shared = shared.with_parameters(**shared.parameters)
    faces = infobounds.outer_bound(piped, family="genie").region.faces

    def verdict(less):
        claim = [f"{weighted_sum(f.weights, shared.rates)} <= {f.value} - {less}" for f in faces]
        return infobounds.prove(shared.with_claim(claim), family="genie", tight=True).verdict

    assert (verdict("0"), verdict("1/100")) == ("equal", "unproven")


def test_a_cognitive_sender_for_all_gains():
    """s2 knows R1 too, so d1 may get all that it hears, and no longer just n11."""
    document = infobounds.load("interference").to_dict()
    document["messages"]["R1"]["from"] = ["s1", "s2"]
    network = infobounds.from_dict(document)
    holds = ["R1 <= max(n11, n12)", "R2 <= n22"]
    assert infobounds.prove(network.with_claim(holds), family="genie").verdict == "valid"
    assert infobounds.prove(network.with_claim(["R1 <= n11"]), family="genie").verdict == "unproven"


def test_a_certificate_for_one_source_fails_for_two():
    network = infobounds.load("interference", n11=1, n12=3)
    certificate = infobounds.outer_bound(network, family="genie").certificate()
    certificate["network"]["messages"]["R1"]["from"] = ["s1", "s2"]
    assert not infobounds.check_certificate(certificate | {"format": 2})
