"""Theorems for all gains on networks whose cycles move the levels."""

import functools
import random
from operator import add, ge

import pytest

import infobounds
from infobounds.tasks.capacity.settling import outer_corners
from tests.helpers.from_certificates import middle_at, scheme_at


def region_at(theorem, gains):
    network = theorem.network.with_claim(theorem.region).with_parameters(**gains)
    return infobounds.claimed_region(network)


def drawn_gains(network, rng):
    """Small or huge, and often nearly equal, so that components are long."""
    base = rng.choice([0, 0, 30, 10**6])
    spread = rng.choice([5, 5, max(base, 9)])
    return {name: base + rng.randrange(spread) for name in network.parameters}


@functools.cache
def theorem_of(name):
    return infobounds.capacity_theorem(infobounds.load(name).with_claim(None))


@pytest.mark.parametrize("name", ["interference", "cognitive-interference"])
def test_the_region_is_the_published_one(name):
    theorem, network, rng = theorem_of(name), infobounds.load(name), random.Random(0)
    assert theorem and len(theorem.schemes) <= 4
    for _ in range(100):
        gains = drawn_gains(network, rng)
        published = infobounds.claimed_region(network.with_parameters(**gains))
        assert region_at(theorem, gains) == published


def one_cycle(seed):
    """Two senders and two hearers in a cycle of wires, with random messages and shared gains."""
    rng = random.Random(seed)
    gains = rng.sample(["a", "b", "c", rng.choice("abc")], 4)
    ends = rng.choice([("d1", "d2"), ("d2", "d1"), (["d1", "d2"], "d2")])
    sources = rng.choice([("s1", "s2"), ("s1", ["s1", "s2"])])
    return infobounds.linear_network(
        field=rng.choice([2, 3]),
        parameters=dict.fromkeys("abc", 1),
        nodes={
            "s1": {"sends": ["X1"]},
            "s2": {"sends": ["X2"]},
            "d1": {"hears": ["Y1"]},
            "d2": {"hears": ["Y2"]},
        },
        messages={f"R{k + 1}": {"from": sources[k], "to": ends[k]} for k in range(2)},
        channel={
            "Y1": f"top(X1, {gains[0]}) + top(X2, {gains[1]})",
            "Y2": f"top(X1, {gains[2]}) + top(X2, {gains[3]})",
        },
    )


@pytest.mark.parametrize("seed", range(5))
def test_with_one_cycle_a_theorem_agrees_with_capacity_and_its_schemes_run(seed):
    network, rng = one_cycle(seed), random.Random(seed)
    theorem = infobounds.capacity_theorem(network)
    assert theorem
    for gains in (drawn_gains(network, rng) for _ in range(4)):
        at_one_tuple = infobounds.capacity(network.with_parameters(**gains))
        assert at_one_tuple and at_one_tuple.region == region_at(theorem, gains)
    certificate = theorem.certificate()
    near_forty = ({name: 40 + rng.randrange(3) for name in "abc"} for _ in range(50))
    gains = next(each for each in near_forty if middle_at(certificate, each))
    assert middle_at(certificate, gains)[1]["loops"] >= 5
    for corner in outer_corners(region_at(theorem, gains)):
        scheme = infobounds.load_scheme(network, scheme_at(certificate, gains, corner))
        assert all(map(ge, scheme.rates, corner))
        assert infobounds.simulate([(scheme, 3)]).errors == 0


def test_a_sum_capacity():
    """The W curve of the symmetric interference channel."""
    network = infobounds.load("interference")
    assume = ["n11 == n22", "n12 == n21"]
    theorem = infobounds.capacity_theorem(network, assume=assume, weights=[[1, 1]])
    assert theorem and infobounds.check_certificate(theorem.certificate(), network)
    n = 60
    for m in range(0, 130, 7):
        curve = min(2 * max(m, n - m), max(n, m) + max(n - m, 0), 2 * n)
        gains = {"n11": n, "n22": n, "n12": m, "n21": m}
        assert region_at(theorem, gains).support([1, 1]) == curve


def test_a_loop_that_needs_every_level_is_reported_as_a_pair():
    """With a relay as strong as the direct links, both receivers must use all their levels."""
    theorem = infobounds.capacity_theorem("cognitive-relay", assume=["nc == ns", "ns > ni"])
    assert not theorem and not theorem.open and theorem.open_pairs
    for base, step in theorem.open_pairs:
        assert step.rates == (step.gains["ns"],) * 2
        gains = {name: base.gains[name] + step.gains[name] for name in base.gains}
        rates = tuple(map(add, base.rates, step.rates))
        assert rates in region_at(theorem, gains).vertices()
    assert ", plus multiples of (R1, R2) = (1, 1) at ns=1, ni=1, nc=1" in str(theorem)
    assert "Step in the gains" in infobounds.to_latex(theorem)
    assert theorem.to_dict()["open_pairs"][0]["step"]["rates"] == [1, 1]


def test_a_named_theorem_takes_any_topology(cli):
    result = cli("capacity", "broadcast-relay", "--all-gains", "--certificate", "t.json", "--json")
    assert (result.code, result.json["schemes"]) == (0, 0)
    assert "broadcast theorem" in result.json["coding_theorem"]
    assert cli("check", "t.json", "--network", "broadcast-relay").code == 0
    network, rng = infobounds.load("broadcast-relay"), random.Random(2)
    for _ in range(10):  # the theorem is from memory, so codes confirm it
        at = network.with_parameters(**{name: rng.randrange(4) for name in network.parameters})
        by_codes = infobounds.capacity(at)
        claimed = infobounds.claimed_region(at.with_claim(result.json["region"]))
        assert by_codes and by_codes.region == claimed


@pytest.mark.parametrize("seed", range(8))
def test_codes_reach_the_cut_set_bound_where_a_named_theorem_says_so(seed):
    rng = random.Random(seed)
    names = "abcde"
    ends = [("a", ["d", "e"])], [("a", ["d", "e"]), ("b", ["d", "e"])]
    channel = {
        f"Y{node}": " + ".join(f"top(X{x}, {rng.randrange(3)})" for x in names if x != node)
        for node in names
    }
    network = infobounds.linear_network(
        nodes={node: {"sends": [f"X{node}"], "hears": [f"Y{node}"]} for node in names},
        messages={f"R{k}": {"from": x, "to": to} for k, (x, to) in enumerate(ends[seed % 2])},
        channel=channel,
    )
    assert infobounds.capacity(network, family="cutset")
