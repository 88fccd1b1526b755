import itertools
import re

import pytest

import infobounds
import ldmodels
from tests.helpers import oracles

THEOREM = [relation.text for relation in ldmodels.butterfly().claim.region]
GAINS_IN_THEOREM = [
    (row, match.start())
    for row, text in enumerate(THEOREM)
    for match in re.finditer("n[csrf]", text)
]


@pytest.mark.parametrize("family", ["cooperation", "paper"])
def test_theorem_1(cli, family):
    result = cli("verify", "bfn", "--max", 8, "--tight", "--family", family, "--json")
    assert (result.code, result.json["checked"], result.json["equal"]) == (0, 6561, 6561)


def test_cut_sets_alone_do_not_prove_it(cli):
    result = cli("verify", "bfn", "--max", 8, "--family", "cutset", "--json")
    assert (result.code, result.json["unproven"], result.json["looser"]) == (1, 1910, 0)


@pytest.mark.parametrize(("engine", "largest"), [("dit", 2), ("cvxpy", 1), ("newton", 2)])
def test_the_enumerating_engines_confirm_it(engine, largest):
    """The examples of docs/paper.md go one further with dit and cvxpy."""
    result = infobounds.verify(ldmodels.butterfly(), max=largest, engine=engine)
    assert result.equal == result.checked == (largest + 1) ** 4


@pytest.mark.parametrize("change", ["+ 1", "- 1"])
@pytest.mark.parametrize(("row", "start"), GAINS_IN_THEOREM)
def test_changing_any_term_is_caught(row, start, change):
    text, claim = THEOREM[row], list(THEOREM)
    claim[row] = f"{text[:start]}({text[start : start + 2]} {change}){text[start + 2 :]}"
    network = ldmodels.butterfly().with_claim(claim)
    result = infobounds.verify(network, max=8)
    if (row, text[start:], change) == (2, "nc) + nc", "+ 1"):
        # Where this max picks nc, the bounds on single rates already imply the sum's.
        assert result.tight
        return
    assert not result.tight
    example = result.examples[0]
    single, total = oracles.theorem_1(**example.parameters)
    is_achievable = max(example.point) <= single and sum(example.point) <= total
    is_claimed = example.point in infobounds.claimed_region(
        network.with_parameters(**example.parameters)
    )
    assert is_achievable == (example.verdict == "unproven") != is_claimed


@pytest.mark.parametrize("engine", ["rank", "dit", "newton"])
def test_all_engines_count_a_wrong_claim_alike(engine):
    network = ldmodels.butterfly().with_claim(["R1 <= nr", "R2 <= nr", "R1 + R2 <= 2*nr"])
    expected = {"equal": 0, "looser": 0, "unproven": 0}
    for nc, ns, nr, nf in itertools.product(range(3), repeat=4):
        single, total = oracles.theorem_1(nc, ns, nr, nf)
        is_equal = (single, total) == (nr, 2 * nr)
        expected["unproven" if single > nr else "equal" if is_equal else "looser"] += 1
    result = infobounds.verify(network, max=2, engine=engine, chunk_size=7)
    assert {verdict: getattr(result, verdict) for verdict in expected} == expected


def test_a_looser_claim_fails_only_when_tight(cli, edited):
    path = edited("bfn", '"R1 + R2 <= ns + nc",', "")
    assert cli("verify", path, "--max", 3).code == 0
    tight = cli("verify", path, "--max", 3, "--tight")
    assert tight.code == 1
    assert "the claim allows (R1, R2) = " in tight.out


def test_assume_set_and_range_choose_the_tuples():
    network = ldmodels.butterfly(ns=5).with_claim(THEOREM, assume=["nr > 0", "nc / nr <= 1"])
    result = infobounds.verify(network, max=3, ranges={"nf": (2, 6, 2)})
    assert (result.checked, result.skipped) == (9 * 3, 7 * 3)
    with pytest.raises(infobounds.InputError, match="no tuple"):
        infobounds.verify(network.with_claim(THEOREM, ["nc < 0"]), max=2)


def test_weights_may_depend_on_the_parameters():
    claim = [
        f"(nf + 1) * ({left}) <= (nf + 1) * ({right})"
        for left, right in (t.split("<=") for t in THEOREM)
    ]
    assert infobounds.verify(ldmodels.butterfly().with_claim(claim), max=2).equal == 81


def test_a_gain_that_goes_negative_names_its_tuple(cli, edited):
    path = edited("bfn", "top(X2, ns)", "top(X2, ns - 1)")
    cli("verify", path, "--max", 2).assert_refused("channel.Y0", "negative", "ns=0")


def test_progress_reaches_the_end():
    seen = []
    infobounds.verify(
        ldmodels.butterfly(), max=2, chunk_size=30, progress=lambda *p: seen.append(p)
    )
    assert seen == [(0, 81), (30, 81), (60, 81), (81, 81)]


def test_real_ranges(cli, edited):
    result = cli("verify", "cover-kim", "--range", "p=0:0.5:0.05", "--tight", "--json")
    assert (result.code, result.json["equal"]) == (0, 11)
    for change, verdict in [("- 0.00001", "unproven"), ("+ 0.00001", "looser")]:
        path = edited("bsc", "1 - h(p)", f"1 - h(p) {change}")
        assert cli("verify", path, "--range", "p=0.1:0.3:0.1", "--json").json[verdict] == 3
