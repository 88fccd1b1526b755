import copy
import itertools
from fractions import Fraction

import numpy as np
import pytest

import infobounds
import ldmodels
from infobounds.network.wiring import Wiring
from tests.helpers import random_networks


def genie(network, **options):
    return infobounds.outer_bound(network, family="genie", **options)


def test_chains_miss_the_interference_channel_and_suggest_the_genie(cli):
    result = cli("verify", "interference", "--max", 4)
    assert (result.code, "76 unproven" in result.out, "--family genie" in result.out) == (
        1,
        True,
        True,
    )


def test_the_butterfly_stays_theorem_1():
    assert infobounds.verify(ldmodels.butterfly(), max=4, family="genie").equal == 625


def test_the_y_channel_has_the_published_faces():
    # Chaaban and Sezgin: at equal gains, every acyclic set of three messages shares one relay.
    bound = genie(infobounds.load("y-channel", n1=1, n2=1, n3=1))
    orders = itertools.permutations("123")
    expected = {frozenset(f"R{a}{b}" for a, b in itertools.combinations(o, 2)) for o in orders}
    found = {frozenset(itertools.compress(bound.rates, f.weights)) for f in bound.region.faces}
    assert (found, {face.value for face in bound.region.faces}) == (expected, {1})


def test_three_users_get_the_pairwise_capacity_bounds():
    network = infobounds.load("interference-3", n=4, m=2)
    assert genie(network).support([1, 1, 1]).upper == 6  # K times the two-user W curve
    assert infobounds.outer_bound(network, family="cutset").support([1, 1, 1]).upper > 6


def test_wired_networks():
    assert genie(infobounds.load("wired-butterfly")).support([1]).upper == 2


def random_code(network, rng, uses):
    wiring = Wiring(network)
    symbols = {rate: int(rng.integers(0, uses + 1)) for rate in network.rates}
    send = {}
    for name, node in wiring.senders.items():
        own = [
            f"{m.name}[{i}]"
            for m in network.messages
            if m.source == node.name
            for i in range(symbols[m.name])
        ]
        send[name] = []
        for use in range(uses):
            heard = [
                f"`{y}`[{t}][{i}]"
                for y in network.heard_by(node)
                for t in range(use)
                for i in range(wiring.widths[y])
            ]
            picks = (
                [p for p in own + heard if rng.random() < 0.4] for _ in range(wiring.widths[name])
            )
            send[name].append([" + ".join(parts) or "0" for parts in picks])
    return {"uses": uses, "symbols": symbols, "send": send}


@pytest.mark.parametrize("seed", range(30))
def test_soundness_on_random_networks(seed):
    document = random_networks.linear(
        seed, 3 + seed % 2, 2 + (seed % 4 == 0), (2, 3)[seed % 5 == 0]
    )
    network, rng = infobounds.from_dict(document), np.random.default_rng(seed)
    bound = genie(network)
    assert bound.region <= infobounds.outer_bound(network).region
    assert infobounds.check_certificate(bound.certificate()).valid
    for face in bound.region.faces:
        last = face.proof.lines[-1]
        assert (last.entropies, last.constant) == ((), face.value)
    checks = [
        infobounds.check_code(network, random_code(network, rng, 1 + i % 3)) for i in range(150)
    ]
    reached = {check.rates for check in checks if check.valid}
    assert reached
    assert all(rates in bound.region for rates in reached)


def test_a_users_atom_can_only_tighten():
    network = infobounds.load("interference-3", n=4, m=3)
    helped = genie(network, atoms=["top(X2, m) + top(X3, m)"])
    assert helped.region <= genie(network).region
    assert "top(X2, 3) + top(X3, 3)" in helped.certificate()["atoms"]
    assert infobounds.check_certificate(helped.certificate()).valid


@pytest.fixture(scope="module")
def proof():
    bound = genie(infobounds.load("interference", n11=4, n12=3, n21=3, n22=4), weights=[(2, 1)])
    assert (2, 1) in [face.weights for face in bound.region.faces]
    certificate = bound.certificate()
    return certificate | {"statements": certificate["statements"][:1]}


def test_every_step_of_a_certificate_is_needed(proof):
    assert infobounds.check_certificate(proof).valid
    for index in range(len(proof["statements"][0]["steps"])):
        changed = copy.deepcopy(proof)
        step = changed["statements"][0]["steps"][index]
        step["multiplier"] = str(Fraction(step["multiplier"]) / 2)
        assert not infobounds.check_certificate(changed).valid


def test_a_changed_bound_or_channel_is_rejected(proof):
    lower, stronger = copy.deepcopy(proof), copy.deepcopy(proof)
    lower["statements"][0]["bound"] -= 1
    stronger["network"]["parameters"]["n11"] = 6
    assert not infobounds.check_certificate(lower).valid
    assert not infobounds.check_certificate(stronger).valid


@pytest.mark.parametrize(
    "step",
    [
        {"rule": "levels", "first": ["R1"]},
        {"rule": "nodes", "nodes": ["s1", "d1", "s2"]},
        {"rule": "independence", "first": ["R1"], "second": ["R1"]},
    ],
)
def test_an_unsound_step_is_rejected(proof, step):
    statement = {"weights": [1, 0], "bound": 0, "steps": [step | {"multiplier": 1}]}
    assert not infobounds.check_certificate(proof | {"statements": [statement]}).valid


def test_limits_and_faults(cli):
    many = [
        f"--atom=top(X{i}, {a}) + top(X{j}, {b})"
        for i, j in ("12", "13", "23")
        for a in "1234"
        for b in "1234"
    ]
    cli("bound", "interference-3", "--family", "genie", *many).assert_refused("32 atoms")
    cli("bound", "bfn", "--family", "genie", "--atom", "top(X1,").assert_refused(
        "--atom", "column 8"
    )
    cli("bound", "bsc", "--family", "genie").assert_refused("linear")
