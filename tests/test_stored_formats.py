"""Files written in each released format still open. Add a folder for a new format; edit none."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import infobounds
import ldmodels

STORED = Path(__file__).parent / "formats" / "1"


@pytest.mark.parametrize("name", ["linear", "discrete", "genie"])
def test_certificates(name):
    assert infobounds.check_certificate(STORED / f"{name}-certificate.json").valid


@pytest.mark.parametrize("name", ["linear", "discrete"])
def test_networks(name):
    assert infobounds.verify(infobounds.load(STORED / f"{name}.toml")).tight


def test_codes():
    assert infobounds.check_code(ldmodels.butterfly(), STORED / "code.json").valid


@pytest.mark.parametrize("name", ["sweep.csv", "sweep.parquet", "unfinished.csv"])
def test_sweeps_resume(tmp_path, name):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    result = infobounds.sweep(
        infobounds.load(STORED / "linear.toml"), tmp_path / name, max=1, resume=True
    )
    table = pd.read_csv(result.path) if name.endswith("csv") else pd.read_parquet(result.path)
    assert result.computed == (4 if name == "unfinished.csv" else 0)
    assert list(table["R"]) == [0, 0, 0, 1, 1, 1, 1, 1]
