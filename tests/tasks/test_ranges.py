"""A parameter's values: a range, or a list."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import infobounds
from infobounds import InputError, InputWarning
from infobounds.tasks.grids.grid import make_grid

pytestmark = pytest.mark.filterwarnings("error::infobounds.InputWarning")


def values(given):
    grid = make_grid(infobounds.load("relay"), None, {"rd": given})
    column = grid.columns(0, grid.size)["rd"]
    return [column[row] for row in range(grid.size)]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ((0, 3), [0, 1, 2, 3]), ((0, 8, 4), [0, 4, 8]), (range(1, 2, 5), [1]), ([0, 1], [0, 1]),
        ("5, 1,2", [1, 2, 5]), ("1,2,3", [1, 2, 3]), ({2, 7}, [2, 7]), ([4], [4]),
        (np.array([1, 2, 5]), [1, 2, 5]), (np.arange(3.0), [0, 1, 2]), ([1, 2, 4, 8], [1, 2, 4, 8]),
        (pd.Series([3, 1, 3]), [1, 3]),
    ],
)  # fmt: skip
def test_values(given, expected):
    assert values(given) == expected


@pytest.mark.parametrize(
    ("given", "expected"),
    [([0, 2], [0, 1, 2]), ([0, 6, 2], [0, 2, 4, 6]), ((1, 2, 3), [1]), ("0:2:10", [0])],
)
def test_a_doubtful_range_says_how_to_list_values(given, expected):
    with pytest.warns(InputWarning, match=r'"[0-9]+(,[0-9]+)+"'):
        assert values(given) == expected


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ([1, 2, 3], '"1:2:3" for the range, or "1,2,3"'),
        ([], "empty"),
        ("0,1,0,2", "twice"),
        ("0,1,2.5", "gain"),
        (np.eye(2), "expected LO:HI"),
    ],
)
def test_refusals(given, words):
    with pytest.raises(InputError, match=words):
        values(given)


def test_listed_values_in_verify_and_sweep(cli):
    assert cli("verify", "relay", "--max", 1, "--range", "rd=1,2,5", "--json").json["equal"] == 12
    sweep = "sweep", "relay", "--range", "sr=1,2,5", "--out", "r.csv", "--chunk-size", 2
    assert cli(*sweep, "--range", "rd=0,3,4").code == 0
    table = pd.read_csv("r.csv")
    assert list(zip(table.sr, table.rd)) == [(sr, rd) for sr in (1, 2, 5) for rd in (0, 3, 4)]
    assert list(table.R) == list(np.maximum(table.sd, np.minimum(table.sr, table.rd)))
    assert cli(*sweep, "--range", "rd=0,3,4", "--resume").code == 0
    cli(*sweep, "--range", "rd=0,1,4", "--resume").assert_refused("another network, grid")


def test_listed_floats_stay_floats(tmp_path):
    listed = np.geomspace(1e-7, 0.3, 3)
    infobounds.sweep(infobounds.load("bsc"), tmp_path / "p.parquet", ranges={"p": listed})
    assert list(pd.read_parquet(tmp_path / "p.parquet").p) == list(listed)


def test_listed_values_in_plots():
    network = infobounds.load("relay", sd=0, sr=4)
    curve = infobounds.plot_values(network, {"rd": "1,2,5"}, ax=Figure().subplots())
    assert curve.lines[0].get_xydata().tolist() == [[1, 1], [2, 2], [5, 4]]
    chart = infobounds.plot_values(network, {"rd": "1,2,5", "sr": (0, 1)}, ax=Figure().subplots())
    assert chart.collections[0].get_coordinates()[0, :, 0].tolist() == [0.5, 1.5, 3.5, 6.5]
    assert list(chart.get_xticks()) == [1, 2, 5]
