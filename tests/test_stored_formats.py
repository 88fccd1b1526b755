"""Files written in each released format still open. Add a folder for a new format; edit none."""

import json
import shutil
from fractions import Fraction
from pathlib import Path

import pandas as pd
import pytest

import infobounds
import ldmodels

STORED = Path(__file__).parent / "formats" / "1"
SECOND = STORED.with_name("2")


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


@pytest.mark.parametrize("path", sorted(SECOND.glob("*-certificate.json")), ids=lambda p: p.name)
def test_certificates_of_format_2(path):
    assert json.loads(path.read_text(encoding="utf-8"))["format"] == 2
    assert infobounds.check_certificate(path).valid


def test_networks_and_schemes_of_format_2():
    network = infobounds.load(SECOND / "half-duplex.toml")
    assert infobounds.outer_bound(network).support([1]).upper == Fraction(5, 3)
    assert infobounds.check_code(network, SECOND / "scheme.json").rates == (Fraction(5, 3),)
    assert infobounds.check_code(network, SECOND / "scheme.json").valid
    shared = infobounds.load(SECOND / "shared-messages.toml")
    assert infobounds.outer_bound(shared).support([1] * 5).upper == Fraction(5, 2)
