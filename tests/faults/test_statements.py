"""Results say all that they are about, in every medium, and refusals give advice that applies."""

from fractions import Fraction
from itertools import pairwise, product

import pytest

import infobounds
from infobounds.converse.by_mode import ModeTerms
from infobounds.converse.families.family import chains_of
from infobounds.converse.linear.mode_ranks import ranks_by_mode
from infobounds.converse.linear.ranks import term_ranks
from infobounds.maths.expressions.parsing.parser import parse
from infobounds.network.modes import modes_of
from infobounds.present.latex.formulas import expression_latex
from infobounds.support.errors import Place
from tests.helpers.large_networks import (
    diamond,
    half_duplex_line,
    irregular_interference,
    write_network,
)

LINK_BESIDE_A_CHANNEL = {
    "model": "linear",
    "messages": {"R": {"from": "s", "to": "d"}, "R2": {"from": "d", "to": "s"}},
    "channel": {"Y": "top(X, 1)", "Ys": "top(Xd, 1)"},
    "nodes": {
        "s": {"sends": ["X"], "hears": ["Ys"], "duplex": "half"},
        "d": {"sends": ["Xd"], "hears": ["Y"]},
    },
}


def test_a_scheme_on_a_link_is_exported_on_a_channel_of_the_same_shape(cli, tmp_path):
    path = tmp_path / "network.toml"
    links = [{"from": "s", "to": "d", "capacity": 1}]
    write_network(path, LINK_BESIDE_A_CHANNEL | {"links": links})
    assert cli("achieve", path, "--rates", "2,0", "--export", "c.json", "--blocks", 2).code == 0
    checked = infobounds.check_code(infobounds.load(path), "c.json")
    assert (checked.valid, checked.rates) == (True, (2, 0))


def test_a_relay_reads_what_it_hears_when_a_link_moves_to_a_channel():
    document = half_duplex_line([1, 1])
    document["links"] = [
        {"from": "v0", "to": "v1", "capacity": 1},
        {"from": "v1", "to": "v2", "capacity": 1},
    ]
    network = infobounds.from_dict(document)
    scheme = infobounds.achieve(network, ["3/2"]).scheme
    assert infobounds.check_code(network, scheme.code(3)).valid


def test_eleven_half_duplex_relays_in_a_line():
    gains = [3, 2, 3, 2, 2, 3, 1, 3, 2, 3, 3, 2]
    bound = infobounds.outer_bound(infobounds.from_dict(half_duplex_line(gains)), family="cutset")
    assert bound.support([1]).upper == min(Fraction(a * b, a + b) for a, b in pairwise(gains))


@pytest.mark.parametrize("scale", [1, 10**20])
def test_the_table_of_ranks_agrees_with_each_mode_s_terms(scale):
    document = irregular_interference(2, 5)
    document["parameters"] = {name: scale * n for name, n in document["parameters"].items()}
    document["nodes"]["r"] = {"sends": ["Xr"], "hears": ["Yr"], "duplex": "half"}
    document["nodes"]["s1"] |= {"hears": ["Y2"], "duplex": "half"}
    document["channel"]["Yr"] = "top(X1, n12) + top(X2, n22)"
    document["channel"]["Y1"] += " + top(Xr, n21)"
    network = infobounds.from_dict(document)
    bounds = chains_of(network, "cooperation")
    table = ranks_by_mode(network, bounds)
    for column, mode in zip(table.T, modes_of(network)):
        terms = ModeTerms(network, bounds).in_mode(mode)
        assert column.tolist() == [sum(term_ranks(network, each)) if each else 0 for each in terms]


def test_a_refusal_of_cuts_does_not_advise_cuts(cli, tmp_path):
    document = half_duplex_line([1] * 14)
    del document["nodes"]["v1"]["duplex"]
    write_network(tmp_path / "line.toml", document)
    result = cli("bound", "line.toml", "--family", "cutset")
    result.assert_refused("8,192 chains times 4,096 modes", "fewer nodes")
    assert "--family" not in result.err


def test_joined_conditions_are_bracketed_in_latex(cli):
    assumed = ["--assume", "sr <= 1 or rd <= 1", "--assume", "sd >= 1"]
    out = cli("capacity", "relay", "--all-gains", "--latex", *assumed).out
    assert r"$(\text{sr} \le 1 \lor \text{rd} \le 1)$ and $\text{sd} \ge 1$" in out


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("not a < b", r"\lnot (a < b)"),
        ("(a < b) == c", "(a < b) = c"),
        ("2 * (1/3)", r"2 \cdot \tfrac{1}{3}"),
        ("2 * 3**a", r"2 \cdot {3}^{a}"),
    ],
)
def test_latex_cannot_be_read_another_way(text, latex):
    assert expression_latex(parse(text, Place(), quiet=True)) == latex


def test_json_states_the_assumptions_of_a_claim():
    network = infobounds.load("relay").with_claim(["R <= sd"], ["sr <= sd"])
    assert infobounds.prove(network).to_dict()["assume"] == ["sr <= sd"]
    assert infobounds.verify(network, max=1).to_dict()["assume"] == ["sr <= sd"]


def one_link(changes):
    return {
        "model": "linear",
        "parameters": {"n": 2, "m": 0},
        "nodes": {"s": {"sends": ["X"]}, "d": {"hears": ["Y"]}},
        "messages": {"R": {"from": "s", "to": "d"}},
        "channel": {"Y": "top(X, n)"},
        "claim": {"region": ["R <= n + m"]},
    } | changes


GRIDS = ["verify --max 2", "sweep --max 2 --out out.csv", "capacity --max 2"]
FOR_ALL_GAINS = ["derive", "prove", "redundant R<=n"]
PARTS = {
    "unheard": lambda gain: {"channel": {"Y": "top(X, n)", "Z": f"top(X, {gain})"}},
    "cancelled": lambda gain: {"channel": {"Y": f"top(X, n) + 2*top(X, {gain})"}},
}


@pytest.mark.parametrize("line", GRIDS + FOR_ALL_GAINS)
@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("gain", ["n - m", "n/2"])
def test_no_gains_are_dropped_for_a_part_that_does_not_matter(cli, tmp_path, line, part, gain):
    write_network(tmp_path / "n.toml", one_link(PARTS[part](gain)))
    command, *options = line.split()
    cli(command, "n.toml", *options).assert_refused("the gain is")


@pytest.mark.parametrize("line", GRIDS + FOR_ALL_GAINS)
def test_no_gains_are_dropped_for_a_link(cli, tmp_path, line):
    path = tmp_path / "n.toml"
    write_network(path, one_link({"links": [{"from": "d", "to": "s", "capacity": "n - m"}]}))
    command, *options = line.split()
    cli(command, path, *options).assert_refused("capacity", "-1")


@pytest.mark.parametrize("line", [*GRIDS, "derive", "prove"])
@pytest.mark.parametrize("gain", ["n - m", "n/2"])
def test_an_atom_narrows_nothing(cli, tmp_path, line, gain):
    write_network(tmp_path / "n.toml", one_link({}))
    command, *options = line.split()
    result = cli(command, "n.toml", *options, "--family", "genie", "--atom", f"top(X, {gain})")
    result.assert_refused("the gain is")


@pytest.mark.parametrize(
    ("changes", "rate"),
    [
        ({"channel": {"Y": "top(X, n^3)"}}, 1),
        ({"channel": {"Y": "X"}, "widths": {"X": "3^n"}}, 1),
        ({"links": [{"from": "s", "to": ["d"], "capacity": "3^n"}]}, 3),
    ],
)
def test_a_caret_in_a_gain_or_a_capacity_is_refused_unless_it_was_stored(changes, rate):
    for written in (one_link(changes), one_link(changes) | {"format": 1}):
        with pytest.raises(infobounds.InputError, match=r"power.*\*\*.*exclusive or"):
            infobounds.from_dict(written)
    stored = infobounds.from_dict(one_link({})).to_dict() | changes
    with pytest.warns(infobounds.InputWarning, match="exclusive or"):
        assert infobounds.outer_bound(infobounds.from_dict(stored)).support([1]).upper == rate


@pytest.mark.parametrize("heard", [{"Y": "X"}, {"V": "top(X, n)", "Y": "top(V, n)"}])
def test_an_unheard_gain_that_changes_what_is_heard_gets_a_warning(heard):
    with pytest.warns(infobounds.InputWarning) as warned:
        infobounds.from_dict(one_link({"channel": heard | {"Z": "top(X, n + 3)"}}))
    assert any("no node hears Z, but a gain there makes q = 5" in str(w.message) for w in warned)


@pytest.mark.filterwarnings("error")
def test_an_unheard_gain_that_changes_nothing_gets_none():
    channel = {"V": "top(X, n)", "Y": "head(V, n)", "Z": "top(X, n + 3)"}
    network = infobounds.from_dict(one_link({"channel": channel}))
    assert infobounds.outer_bound(network).support([1]).upper == 2


def test_a_diamond_of_many_relays_has_its_cuts_for_all_gains():
    relays = range(4)
    network = infobounds.from_dict(diamond(len(relays)))
    theorem = infobounds.capacity_theorem(network)
    assert theorem and infobounds.check_certificate(theorem.certificate(), network)
    cuts = []
    for is_with_source in product([False, True], repeat=len(relays)):
        gains_in = [f"a{i}" for i in relays if not is_with_source[i]] or ["0"]
        gains_out = [f"b{i}" for i in relays if is_with_source[i]] or ["0"]
        cuts.append(f"R <= max(0, {', '.join(gains_in)}) + max(0, {', '.join(gains_out)})")
    assert len(theorem.region) == len(cuts)
    for claim in (cuts, theorem.region):
        assert infobounds.verify(network.with_claim(claim), max=2).equal == 3**8
