"""Whatever a parser is fed, the outcome is a result or an InputError."""

import copy
import json
import os
import re
import warnings
from contextlib import suppress
from functools import cache

import pytest
from hypothesis import HealthCheck, given, settings, strategies as st

import infobounds
import ldmodels
from infobounds import InputError, LimitError

CASES = int(os.environ.get("FUZZ_CASES", "150"))
MANY = settings(max_examples=CASES, suppress_health_check=[HealthCheck.function_scoped_fixture])
PIECES = st.sampled_from(
    [
        *"()[]{}\"'`=,;:.|-+*/%^@<>#\\\n\t \0é²٣−",
        "",
        "0",
        "1",
        "-1",
        "0.5",
        "1e400",
        "nan",
        "9" * 30,
        "**",
        "->",
        "top",
        "h(",
        "H(",
        "if",
        "X",
        "Y",
        "Z",
        "p",
        "R",
        "nc",
        "true",
        "[]",
        "{}",
        '""',
        "1/0",
        "log2(3)",
    ]
)
JSON_VALUES = st.sampled_from(
    [
        None,
        True,
        0,
        -1,
        1,
        2,
        10**30,
        0.5,
        1e308,
        float("inf"),
        "",
        "x",
        "X",
        "1/0",
        [],
        {},
        [[]],
        [0],
        [["dest"]],
        {"a": 1},
    ]
)


@st.composite
def mangled(draw, *texts):
    tokens = re.findall(r"\w+|.", draw(st.sampled_from(texts)), re.DOTALL)
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(tokens)))
        tokens[start : start + draw(st.integers(0, 2))] = [draw(PIECES)]
    return "".join(tokens)


def mutate(data, document):
    document = place = copy.deepcopy(document)
    while True:
        key = data.draw(
            st.sampled_from(list(place) if isinstance(place, dict) else range(len(place)))
        )
        if (
            not isinstance(place[key], list | dict)
            or not place[key]
            or not data.draw(st.integers(0, 5))
        ):
            break
        place = place[key]
    if data.draw(st.integers(0, 5)):
        place[key] = data.draw(
            mangled(place[key])
            if isinstance(place[key], str) and data.draw(st.booleans())
            else JSON_VALUES
        )
    else:
        del place[key]
    return document


def survives(call):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", infobounds.InputWarning)
        try:
            return call() is not None
        except InputError as error:
            return bool(str(error))


def use(network):
    with suppress(InputError):
        infobounds.verify(network)
    return infobounds.outer_bound(network).certificate()


def bare(name):
    text = infobounds.bundled_networks()[name].read_text()
    return re.sub(r"(?m)#.*$|^(name|source) = \".*$", "", text)


@MANY
@given(mangled(*map(bare, ["bfn", "relay", "sato", "cover-kim", "z-channel"])))
def test_network_files(tmp_path, text):
    (tmp_path / "n.toml").write_text(text, encoding="utf-8")
    assert survives(lambda: use(infobounds.load(tmp_path / "n.toml")))


MATRICES = {
    **infobounds.load("relay").to_dict(),
    "widths": {"X": 2, "Xr": 1},
    "matrices": {"G": [[1, 0], [1, 1]], "H": [[1], [0]]},
    "channel": {"Yr": "G @ X", "Y": "top(X, sd) + H @ Xr"},
}


@MANY
@given(
    st.data(),
    st.sampled_from(
        [MATRICES, *(infobounds.load(n).to_dict() for n in ["relay", "sato", "cover-kim"])]
    ),
)
def test_network_data(data, document):
    assert survives(lambda: use(infobounds.from_dict(mutate(data, document))))


@MANY
@given(mangled("x,a,b\n0,0.5,0.5\n1,25%,3/4\n", "0,5;0,5\n1;0\n"))
def test_tables(tmp_path, text):
    (tmp_path / "w.csv").write_text(text, encoding="utf-8")
    document = infobounds.load("bsc").to_dict()
    document["channel"] = {"Y": {"given": ["X"], "file": str(tmp_path / "w.csv")}}
    assert survives(lambda: use(infobounds.from_dict(document)))
    assert survives(
        lambda: infobounds.outer_bound(infobounds.load("adder-mac"), inputs=tmp_path / "w.csv")
    )


@MANY
@given(mangled("R = u + 2v\nu <= a\nu, v >= 0\nv < I(X;Y|U)\nU -> X -> Y"))
def test_systems(text):
    assert survives(lambda: infobounds.eliminate(text.split("\n"), "R"))


@MANY
@given(
    mangled("2 I(X;Z) <= H(X,Y|Z) + 0.5 H(Y)"),
    mangled("X -> Y -> Z,W", "H(X|Y) = 0"),
    st.booleans(),
)
def test_inequalities(goal, condition, with_condition):
    arguments = ("I(X;Z) <= I(X;Y)", [condition]) if with_condition else (goal,)
    assert survives(lambda: infobounds.prove_inequality(*arguments))


@MANY
@given(
    mangled("R <= min(max(sr, sd), rd + pos(sd - rd)) if sr > 0 else sd"),
    mangled("{dest} < {dest,relay}"),
)
def test_claims_and_chains(claim, chain):
    assert survives(lambda: infobounds.prove(infobounds.load("relay").with_claim([claim])))
    assert survives(lambda: infobounds.verify(infobounds.load("relay").with_claim([claim]), max=1))
    assert survives(lambda: infobounds.redundant(infobounds.load("relay"), chain))


@cache
def stored(kind):
    if kind == "code":
        return ldmodels.plan(ldmodels.butterfly(nc=2), (2, 1), 1).code().to_dict()
    name, family = {
        "linear": ("relay", "cutset"),
        "discrete": ("cover-kim", "cutset"),
        "genie": ("interference", "genie"),
    }[kind]
    return json.loads(
        json.dumps(infobounds.outer_bound(infobounds.load(name), family=family).certificate())
    )


@MANY
@given(st.data())
def test_codes(data):
    assert survives(
        lambda: infobounds.check_code(ldmodels.butterfly(), mutate(data, stored("code")))
    )


@pytest.mark.parametrize("kind", ["linear", "discrete", "genie"])
@MANY
@given(data=st.data())
def test_certificates(kind, data):
    assert survives(lambda: infobounds.check_certificate(mutate(data, stored(kind))))


@pytest.mark.parametrize("text", ["[" * 100_000, "9" * 100_000, "1e" + "9" * 100])
def test_deep_nesting_and_huge_numbers_are_refused(tmp_path, text):
    (tmp_path / "n.toml").write_text(bare("bsc").replace("p = 0.1", f"p = {text}"))
    (tmp_path / "c.json").write_text(f'{{"uses": {text}, "symbols": {{}}, "send": {{}}}}')
    with pytest.raises(LimitError):
        infobounds.load(tmp_path / "n.toml")
    with pytest.raises(InputError):
        infobounds.load_code(tmp_path / "c.json")
    with pytest.raises(LimitError):
        infobounds.eliminate([f"x <= {text.replace('[', '(')}"], "x")
