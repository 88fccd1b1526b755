"""A family or an engine is one file and one line in a table."""

import pytest

import infobounds
from infobounds.converse.engines.table import ENGINES
from infobounds.converse.families.table import FAMILIES


def test_a_new_family(monkeypatch):
    monkeypatch.setitem(FAMILIES, "single", "tests.helpers.small_family")
    relay = infobounds.load("relay", sr=2, sd=1, rd=5)
    bound = infobounds.outer_bound(relay, family="single")
    assert str(bound.region) == "R <= 5"  # max(sd, rd), without the cut round the source
    assert infobounds.check_certificate(bound.certificate())
    assert infobounds.derive(relay, family="single").region == ("R <= 5",)
    with pytest.raises(infobounds.InputError, match="--depth goes with --family cooperation"):
        infobounds.outer_bound(relay, family="single", depth=2)


def test_a_new_engine(monkeypatch):
    monkeypatch.setitem(ENGINES, "series", "tests.helpers.small_engine")
    bound = infobounds.outer_bound(infobounds.load("relay", sr=2, sd=1, rd=5), engine="series")
    assert (bound.engine, bound.kind, str(bound.region)) == ("series", "exact", "R <= 2")
    assert infobounds.verify(infobounds.load("bfn"), max=1, engine="series").equal == 16
    with pytest.raises(infobounds.InputError, match="--engine series needs a linear network"):
        infobounds.outer_bound(infobounds.load("bsc"), engine="series")
