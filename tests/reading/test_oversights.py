"""Networks that are valid, and probably not what their writers meant."""

from pathlib import Path

import pytest

import infobounds
from infobounds import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error::infobounds.InputWarning")

STARTERS = sorted((Path(infobounds.__file__).parent / "reading" / "starters").glob("*.toml"))
assert STARTERS


@pytest.mark.parametrize("network", [*infobounds.bundled_networks(), *STARTERS], ids=str)
def test_bundled_networks_load_without_a_warning(network):
    assert infobounds.load(network).rates


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("relay", 'hears = ["Y"]', "", "hears nothing, so it cannot decode R"),
        ("relay", 'sends = ["X"]', 'sends = ["X", "U"]', "no output uses the input 'U'"),
        ("relay", "[parameters]", "[parameters]\nk = 3", r"line \d+, parameters.k: nothing uses"),
        ("relay", "[parameters]", "[parameters]\nfield = 3", "move 'field = ...' above"),
        ("cover-kim", "[noise]", "[noise]\nN = [0.5, 0.5]", "nothing uses 'N'"),
        ("cover-kim", "[channel]", "[channel]\nfield = 3", "move 'field = ...' above"),
    ],
)
def test_warnings(edited, name, old, new, words):
    with pytest.warns(InputWarning, match=words) as caught:
        infobounds.load(edited(name, old, new))
    assert len(caught) == 1


@pytest.mark.parametrize("table", ["[nodes]", "[messages]", "[channel]", "[claim]"])
def test_an_error_under_another_table_says_where_the_key_belongs(edited, table):
    with pytest.raises(InputError, match=r"move 'field = \.\.\.' above"):
        infobounds.load(edited("relay", table, f"{table}\nfield = 3"))


def test_a_source_that_sends_nothing():
    with pytest.warns(InputWarning, match="'a' sends nothing"):
        infobounds.linear_network(
            nodes={"a": {}, "b": {}, "c": {}},
            messages={"R": {"from": "a", "to": "b"}},
            links=[{"from": "c", "to": "b", "capacity": 1}],
        )
