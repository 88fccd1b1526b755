import errno
import itertools
import json
import os
import signal
import subprocess
import sys
import time
from fractions import Fraction

import pandas as pd
import pytest
from distributed import Client, LocalCluster
from pyarrow import parquet

import infobounds
import ldmodels
from infobounds.tasks.bench import EngineRun
from infobounds.tasks.grids import checkpoints, runner
from tests.helpers import random_networks
from tests.helpers.oracles import binary_entropy, theorem_1

NOISY = ["noisy-butterfly", "--range", "p=0.002:0.4:0.002"]


def read(path):
    return pd.read_csv(path) if path.suffix == ".csv" else pd.read_parquet(path)


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
@pytest.mark.parametrize("low", [0, 2**15 - 3, 10**6, 2**31 - 3])
def test_rows_hold_theorem_1_at_any_size(tmp_path, suffix, low):
    ranges = dict.fromkeys(["nc", "ns", "nr"], (low, low + 4))
    result = infobounds.sweep(
        ldmodels.butterfly(), tmp_path / f"out.{suffix}", max=2, ranges=ranges, chunk_size=17
    )
    table = read(result.path)
    gains = list(itertools.product(*[range(low, low + 5)] * 3, range(3)))
    assert list(table[["nc", "ns", "nr", "nf"]].itertuples(index=False, name=None)) == gains
    assert list(zip(table["R1"], table["R1 + R2"])) == [theorem_1(*each) for each in gains]
    assert set(table["family"]) == {"cooperation"}
    assert set(table["version"]) == {infobounds.__version__}
    assert [path.name for path in tmp_path.iterdir()] == [f"out.{suffix}"]


@pytest.mark.parametrize("seed", range(15))
def test_compiled_sweeps_equal_single_bounds(tmp_path, seed):
    network = infobounds.from_dict(random_networks.linear(seed, 5, 3, 2 + seed % 2, parameters=3))
    table = read(
        infobounds.sweep(
            network, tmp_path / "out.parquet", max=2, weights=[(1, 1, 1), (3, 1, 2)]
        ).path
    )
    for row in table.itertuples(index=False):
        bound = infobounds.outer_bound(
            network.with_parameters(**dict(zip(network.parameters, row)))
        )
        for written, weights in zip(row[3:5], [(1, 1, 1), (3, 1, 2)]):
            assert 0 <= Fraction(written) - bound.support(weights).upper < 1e-14


def test_matrices_and_genie_bounds_sweep_too(cli, edited, tmp_path):
    path = edited("relay", "[messages]", "[widths]\nX = 3\n[messages]")
    assert cli("verify", path, "--max", 3, "--json").json["equal"] == 64
    assert (
        cli(
            "sweep", "interference", "--max", 1, "--family", "genie", "--out", "g.parquet", "--json"
        ).json["rows"]
        == 16
    )
    recorded = json.loads(parquet.read_schema(tmp_path / "g.parquet").metadata[b"infobounds"])
    assert infobounds.from_dict(recorded["network"]).rates == ("R1", "R2")


def test_noisy_rows_are_brackets(cli, tmp_path):
    assert cli("sweep", "bsc", "--range", "p=0:0.5:0.1", "--out", "out.csv").code == 0
    table = read(tmp_path / "out.csv")
    assert list(table["p"]) == [0, 0.1, 0.2, 0.3, 0.4, 0.5]
    assert all(
        low <= 1 - binary_entropy(p) <= high
        for p, low, high in zip(table.p, table["R lower"], table.R)
    )


def test_results_do_not_depend_on_workers_or_chunks(tmp_path, monkeypatch):
    network, ranges = infobounds.load("z-channel"), {"p": "0:1:0.05"}
    alone = infobounds.sweep(network, tmp_path / "a.csv", ranges=ranges)
    used, on_processes = [], runner._on_processes
    monkeypatch.setattr(runner, "_on_processes", lambda *a: used.append(a) or on_processes(*a))
    infobounds.verify(ldmodels.butterfly(), max=8, jobs=2, chunk_size=1000)
    assert not used, "a small job started workers"
    monkeypatch.setattr(runner, "_TRIAL_SECONDS", 0)
    monkeypatch.setattr(runner, "_WORTH_WORKERS_SECONDS", 0)
    shared = infobounds.sweep(network, tmp_path / "b.csv", ranges=ranges, jobs=2, chunk_size=3)
    assert used
    assert shared.path.read_bytes() == alone.path.read_bytes()
    serial = infobounds.verify(ldmodels.butterfly(), max=3, family="cutset")
    assert (
        infobounds.verify(ldmodels.butterfly(), max=3, family="cutset", jobs=2, chunk_size=9)
        == serial
    )


def test_a_result_is_never_replaced_unasked(cli, tmp_path):
    command = "sweep", "bfn", "--max", 1, "--out", "out.csv"
    (tmp_path / "out.csv").write_text("mine")
    cli(*command).assert_refused("out.csv", "--overwrite")
    cli(*command, "--resume").assert_refused("out.csv", "--overwrite")
    assert (tmp_path / "out.csv").read_text() == "mine"
    assert cli(*command, "--overwrite", "--json").json["computed"] == 16
    assert cli(*command, "--resume", "--json").json["computed"] == 0


@pytest.mark.parametrize("writes", [4, 10])  # among the chunks, and while they are joined
def test_a_full_disk_keeps_the_finished_chunks(cli, edited, tmp_path, monkeypatch, writes):
    grid, count = ("--max", 2, "--chunk-size", 9), itertools.count()

    def fsync(descriptor):
        if next(count) >= writes:
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(checkpoints.os, "fsync", fsync)
        cli("sweep", "bfn", *grid, "--out", "out.csv").assert_refused("No space left", "--resume")
    assert not (tmp_path / "out.csv").exists()
    cli("sweep", "bfn", *grid, "--out", "out.csv").assert_refused("--resume")
    cli("sweep", "bfn", "--max", 3, "--out", "out.csv", "--resume").assert_refused(
        "another network, grid"
    )
    other = edited("bfn", "top(X2, nc)", "top(X2, nr)")
    cli("sweep", other, *grid, "--out", "out.csv", "--resume").assert_refused(
        "another network, grid"
    )
    (tmp_path / "out.csv.parts" / "0.arrow").write_bytes(b"torn")
    resumed = cli("sweep", "bfn", "--max", 2, "--out", "out.csv", "--resume", "--json")
    assert resumed.json["computed"] == 81 - 9 * (writes - 2)
    cli("sweep", "bfn", "--max", 2, "--out", "whole.csv")
    assert (tmp_path / "out.csv").read_bytes() == (tmp_path / "whole.csv").read_bytes()


def start_sweep(folder, *more):
    command = [sys.executable, "-m", "infobounds", "sweep", *NOISY, "--out", "out.csv", *more]
    # A shell's background job ignores Ctrl-C, and its children would inherit that.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        return subprocess.Popen(
            command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
        )
    finally:
        signal.signal(signal.SIGINT, previous)


def wait_for_chunks(folder, driver, count):
    deadline = time.monotonic() + 120
    while (found := len(list(folder.glob("out.csv.parts/*.arrow")))) < count:
        assert driver.poll() is None, driver.stderr.read()
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return found


def assert_resumes_to_the_undisturbed_result(cli, folder, *more):
    assert not (folder / "out.csv").exists()
    resumed = cli("sweep", *NOISY, "--out", "out.csv", "--resume", "--json", *more).json
    assert 0 < resumed["computed"] < resumed["rows"] == 200
    cli("sweep", *NOISY, "--out", "whole.csv")
    assert (folder / "out.csv").read_text().splitlines() == (
        folder / "whole.csv"
    ).read_text().splitlines()


def test_ctrl_c_keeps_the_finished_chunks(cli, tmp_path):
    with start_sweep(tmp_path) as driver:
        wait_for_chunks(tmp_path, driver, 3)
        driver.send_signal(signal.SIGINT)
        errors = driver.communicate()[1]
    assert (driver.returncode, "--resume" in errors, "Traceback" in errors) == (130, True, False)
    assert_resumes_to_the_undisturbed_result(cli, tmp_path)


def test_a_dask_sweep_survives_losing_a_worker_and_then_the_driver(cli, tmp_path):
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        Client(cluster) as client,
    ):
        where = "--scheduler", cluster.scheduler_address
        victim = next(iter(client.run(os.getpid).values()))
        with start_sweep(tmp_path, *where) as driver:
            try:
                before = wait_for_chunks(tmp_path, driver, 10)
                os.kill(victim, signal.SIGKILL)
                wait_for_chunks(tmp_path, driver, before + 30)
            finally:
                driver.kill()
        assert_resumes_to_the_undisturbed_result(cli, tmp_path, *where)


def test_bench_compares_the_engines(cli):
    result = cli("bench", "relay", "--json").json
    assert result["agree"]
    assert [run["engine"] for run in result["engines"]] == ["rank", "dit", "cvxpy", "newton"]
    assert all(run["upper"] == [pytest.approx(2, abs=1e-6)] for run in result["engines"])
    wrong = EngineRun("a", "exact", lower=(2,), upper=(2,))
    other = EngineRun("b", "bracket", lower=(1.0,), upper=(1.9,))
    assert not infobounds.Benchmark((wrong, other)).agree
