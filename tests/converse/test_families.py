import re

import pytest

import infobounds
import ldmodels

# As the paper prints them, with X0 = (Xr, Xf).
PAPER = {
    "2a": "I(X1;Y0,Y2,Y3|X0,X2)",
    "2b": "I(X1,X2;Y0,Y3|X0)",
    "2c": "I(X0,X1;Y2,Y3|X2)",
    "2d": "I(X0,X1,X2;Y3)",
    "3a": "I(X1,X2;Y0,Y3,Y4|X0)",
    "3b": "I(X0,X1,X2;Y3,Y4)",
    "5a": "I(X1,X0;Y3,Y2|Y4,X2) + I(X1,X0,X2;Y4)",
    "5b": "I(X2;Y4,Y1,Y0|Y3,X1,X0) + I(X1,X0,X2;Y3)",
    "5c": "I(X1;Y3,Y2,Y0|Y4,X2,X0) + I(X1,X2,X0;Y4)",
    "5d": "I(X2,X0;Y4,Y1|Y3,X1) + I(X1,X2,X0;Y3)",
    "5e": "I(X1;Y3,Y0,Y2|Y4,X2,X0) + I(X1,X2,X0;Y4)",
    "5f": "I(X2;Y4,Y1|Y3,Y0,X1,X0) + I(X1,X2;Y3,Y0|X0)",
    "5g": "I(X1;Y3,Y2|Y4,Y0,X2,X0) + I(X1,X2;Y4,Y0|X0)",
    "5h": "I(X2;Y4,Y0,Y1|Y3,X1,X0) + I(X1,X2,X0;Y3)",
}


def terms(text):
    found = re.findall(r"I\((.*?);(.*?)(?:\|(.*?))?\)", text.replace("X0", "Xr,Xf"))
    return {tuple(frozenset(re.findall(r"\w+", part)) for part in term) for term in found}


def test_the_paper_family_is_the_papers_equations():
    bounds = infobounds.list_bounds(ldmodels.butterfly(), family="paper")
    expected = {(label, "R1" if label < "3" else "R1R2"): text for label, text in PAPER.items()}
    for label in ("2a", "2b", "2c", "2d"):
        expected[label, "R2"] = PAPER[label].translate(str.maketrans("1234", "2143"))
    assert len(bounds) == 18
    found = {(b.label, "".join(b.rates)): terms(b.inequality) for b in bounds}
    assert found == {key: terms(text) for key, text in expected.items()}


def test_equation_4_comes_from_the_chains_when_destinations_send():
    network = infobounds.linear_network(
        nodes={f"n{i}": {"sends": [f"X{i}"], "hears": [f"Y{i}"]} for i in range(1, 5)},
        messages={"R1": {"from": "n1", "to": "n3"}, "R2": {"from": "n2", "to": "n4"}},
        channel={f"Y{i}": "top(X1 + X2 + X3 + X4, 1)" for i in range(1, 5)},
    )
    found = [terms(b.inequality) for b in infobounds.list_bounds(network) if len(b.rates) == 2]
    assert terms("I(X1;Y3,Y2|Y4,X2,X3,X4) + I(X1,X2,X3;Y4|X4)") in found
    assert terms("I(X2;Y4,Y1|Y3,X1,X3,X4) + I(X1,X2,X4;Y3|X3)") in found


def test_faces_name_their_chain():
    faces = infobounds.outer_bound(ldmodels.butterfly(nc=2, ns=3, nr=1, nf=1)).region.faces
    assert faces[-1].reason.startswith("R1 + R2 <= I(X1,X2,Xr,Xf; Y3) + I(")
    assert faces[-1].bounds[0].chain[0] == ("d1",)


def test_the_paper_family_needs_the_papers_shape():
    with pytest.raises(infobounds.InputError, match="five nodes"):
        infobounds.outer_bound(infobounds.load("sato"), family="paper")
