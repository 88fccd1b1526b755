"""Symmetries, stronger networks, large gains, and the gaps that stay."""

import json
import random
from fractions import Fraction

import pytest

import infobounds
from infobounds.achievability.search import finder
from infobounds.achievability.search.symmetries import symmetries_of
from infobounds.maths.polyhedra.region import dot
from infobounds.network.levels.components import Decomposition
from infobounds.tasks.capacity.finders import checked_finder
from infobounds.tasks.capacity.settling import Settling
from tests.helpers import random_networks

BUTTERFLY = "n10", "n20", "n01", "n02", "n23", "n03", "n14", "n04"


@pytest.mark.parametrize(
    ("name", "group"),
    [("relay", 1), ("interference", 2), ("pimac", 2), ("x-general", 4), ("y4", 24)],
)
def test_the_number_of_symmetries(name, group):
    assert len(symmetries_of(infobounds.load(name))) == group - 1


def test_a_corner_is_sought_once_for_all_its_images(monkeypatch):
    network = infobounds.load("interference", n11=2, n12=1, n21=1, n22=2)
    settling = Settling(Decomposition(network), None, checked_finder(network))
    settling.start()
    assert settling.reach((Fraction(2), Fraction(0)), 0)
    assert not settling.reach((Fraction(2), Fraction(1)), 0)
    monkeypatch.setattr(finder.SchemeFinder, "reach", lambda *_: pytest.fail("it searched again"))
    assert settling.is_reached((Fraction(0), Fraction(2)))
    assert not settling.reach((Fraction(1), Fraction(2)), 0)


def test_a_stream_takes_a_detour_that_only_a_later_one_needs():
    """With no feedback the sum is 9/2 here, and adding the cheapest stream each time stops at 4."""
    gains = dict(zip(BUTTERFLY, (4, 3, 1, 1, 1, 3, 2, 4)))
    result = infobounds.capacity(infobounds.load("irc-feedback", **gains))
    assert result and set(result.inner) == {(3, 2), (2, 3)}


def with_a_wider_link(document, rng):
    link = document["links"][0]
    return document | {"links": [link | {"capacity": link["capacity"] + rng.randint(1, 2)}]}


def with_one_more_output_heard(document, rng):
    name = rng.choice(list(document["nodes"]))
    node = document["nodes"][name]
    output = rng.choice([each for each in document["channel"] if each not in node["hears"]])
    return document | {
        "nodes": document["nodes"] | {name: node | {"hears": [*node["hears"], output]}}
    }


@pytest.mark.filterwarnings("ignore")  # of inputs that nobody hears
@pytest.mark.parametrize("seed", range(10))
def test_a_stronger_network_reaches_every_corner_of_a_weaker_one(seed):
    rng = random.Random(seed)
    document = random_networks.two_unicast(seed, nodes=4, largest=3)
    start, end = rng.sample(list(document["nodes"]), 2)
    document["links"] = [{"from": start, "to": end, "capacity": rng.randint(0, 1)}]
    reached = infobounds.capacity(infobounds.from_dict(document)).inner
    for stronger in (with_a_wider_link, with_one_more_output_heard):
        result = infobounds.capacity(infobounds.from_dict(stronger(document, rng)))
        assert all(corner in result.inner_region for corner in reached)


def test_an_open_corner_is_approached(monkeypatch):
    """Here no corner is ever sought itself, so all that is achieved comes from points near them."""
    network, reach = (
        infobounds.load("two-way-relay", ar=2, br=2, ra=2, rb=2),
        finder.SchemeFinder.reach,
    )

    def all_but_the_corner(self, point, *rest):
        return None if point == (2, 2) else reach(self, point, *rest)

    monkeypatch.setattr(finder.SchemeFinder, "reach", all_but_the_corner)
    assert infobounds.capacity(network).inner_region.support([1, 1]) >= Fraction(15, 4)


@pytest.mark.parametrize(
    ("name", "gains", "weights", "total"),
    [
        ("interference", {"n11": 3, "n12": 0, "n21": 0, "n22": 3}, None, 10**6 + 6),
        ("interference-feedback", {"n11": 0, "n12": 2, "n21": 2, "n22": 0}, None, 10**6 + 2),
        ("x-channel", {"n": 3, "m": 0}, [[1] * 4], 2 * (10**6 + 3) - Fraction(2 * 10**6, 3)),
    ],
)
def test_gains_near_a_million(name, gains, weights, total):
    """The symmetric sums are 2n - m; max(n, m) + (n - m)^+; and 2n - 2m/3."""
    network = infobounds.load(name, **{gain: 10**6 + more for gain, more in gains.items()})
    result = infobounds.capacity(network, weights=weights)
    assert result and max(dot(point, [1] * 4) for point in result.inner) == total
    assert len(json.dumps(result.certificate())) < 100_000
    assert infobounds.check_certificate(result.certificate())
