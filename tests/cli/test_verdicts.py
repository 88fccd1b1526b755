"""A verdict is true only if it holds, says what it is about, and survives its way to the user."""

import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
import typer

import infobounds
import ldmodels

RELAY = infobounds.load("relay")
LOOSE, WRONG = RELAY.with_claim(["R <= sr + sd"]), RELAY.with_claim(["R <= 0"])


def forwarding():
    scheme = infobounds.Scheme(infobounds.load("relay", sr=2, sd=0, rd=2))
    data = scheme.stream("R", 2, "u")
    scheme.send("X", data)
    scheme.send("Xr", data.delayed(1))
    return scheme


def test_claims_are_true_only_if_they_hold():
    def compare(network):
        return infobounds.outer_bound(network).region.compare(infobounds.claimed_region(network))

    for decide in (infobounds.prove, infobounds.verify, compare):
        assert [bool(decide(each)) for each in (RELAY, LOOSE, WRONG)] == [True, True, False]
    assert infobounds.prove(RELAY, tight=True) and not infobounds.prove(LOOSE, tight=True)
    assert not infobounds.prove(RELAY, timeout=1e-9)
    assert not replace(infobounds.verify(RELAY), equal=0, undecided=1)
    assert infobounds.redundant(RELAY, "R <= sr + sd")
    assert not infobounds.redundant(RELAY, "R <= sd")


def test_checks_are_true_only_if_they_pass():
    certificate = infobounds.outer_bound(RELAY).certificate()
    assert infobounds.check_certificate(certificate)
    certificate["statements"][0]["bound"] = 0
    assert not infobounds.check_certificate(certificate)
    code = forwarding().code(3)
    assert infobounds.check_code(RELAY, code)
    assert not infobounds.check_code(RELAY.with_parameters(rd=1), code)
    run = infobounds.simulate([(forwarding(), 3)])
    assert run and not replace(run, errors=1)


def test_the_butterflys_results_are_true_only_if_they_hold():
    network, third = ldmodels.butterfly(nc=3, ns=2, nr=2, nf=0), ldmodels.LEMMAS[2:3]
    assert ldmodels.achieve(network) and not ldmodels.achieve(network, as_printed=True)
    alone = ldmodels.prove_lemmas(third)
    assert alone.lemmas[0] and not alone and replace(alone, covers=True)
    assert not ldmodels.prove_lemmas(third, as_printed=True).lemmas[0]


@pytest.mark.parametrize(
    ("command", "details", "ranges"),
    [
        ("prove relay", "sd=0; all natural sr, rd", None),
        ("derive relay --assume sr<=rd", "sd=0; all natural sr, rd; assuming sr<=rd", None),
        ("redundant relay R<=sr", "sd=0; all natural sr, rd", None),
        ("verify relay --max 2", "sr=0:2, sd=0, rd=0:2", {"sr": "0:2", "rd": "0:2"}),
        (
            "verify relay --range sr=1,2,5 --range rd=4:9:2",
            "sr=1,2,5, sd=0, rd=4:8:2",
            {"sr": "1,2,5", "rd": "4:8:2"},
        ),
    ],
)
def test_a_verdict_names_its_network_and_parameters(cli, command, details, ranges):
    words = [*command.split(), "--set", "sd=0"]
    assert f"\nNetwork: Relay channel ({details})\n" in cli(*words).out
    data = cli(*words, "--json").json
    assert (data["network"], data["parameters"]) == ("Relay channel", {"sd": 0})
    assert data.get("ranges") == ranges


def test_code_shows_the_gains_that_its_file_sets(cli):
    forwarding().code(3).write("code.json")
    assert "Network: Relay channel (sr=2, sd=0, rd=2)" in cli("code", "relay", "code.json").out
    failed = cli("code", "relay", "code.json", "--set", "rd=1", "--json")
    assert (failed.code, failed.json["network"]) == (1, "Relay channel")
    assert failed.json["parameters"] == {"sr": 2, "sd": 0, "rd": 1}


def test_achieve_shows_its_grid(cli):
    shown = cli("bfn", "achieve", "--max", 1, "--set", "nf=0").out
    assert "(nc=0:1, ns=0:1, nr=0:1, nf=0)" in shown


def test_notebooks_and_reports_show_the_parameters(tmp_path):
    network = RELAY.with_parameters(sd=0)
    for result in (
        infobounds.prove(network),
        infobounds.verify(network, max=1),
        infobounds.redundant(network, "R <= sr"),
        infobounds.check_code(network, forwarding().code(2)),
        infobounds.check_certificate(infobounds.outer_bound(network).certificate()),
    ):
        assert "Relay channel (" in result._repr_html_() and "sd=0" in result._repr_html_()
    assert "Relay channel (sd=0;" in infobounds.derive(network)._repr_latex_()
    infobounds.report(network, tmp_path / "page.html", max=1)
    page = (tmp_path / "page.html").read_text()
    assert "(sr=0:1, sd=0, rd=0:1)" in page and "(sd=0; all natural sr, rd)" in page


@pytest.mark.parametrize(
    ("words", "code", "shown"),
    [
        (["inequality", "-H(Yhat) >= 0"], 1, "Variables: Yhat"),
        (["inequality", "-H(Yhat)<=0", "--given", "-H(Zhat) = 0"], 0, "Variables: Yhat, Zhat"),
        (["inequality", "--", "-H(Yhat) >= 0"], 1, "Not provable"),
        (["redundant", "relay", "-R >= -sd", "--set", "sr=0"], 0, "Redundant"),
        (["redundant", "relay", "-h(1/2)*R >= 0"], 1, "Not redundant"),
        (["new", "-this.toml"], 0, "Wrote -this.toml"),
        (["inequality", "-H(Yhat) >= 0", "-h"], 0, "Usage"),
    ],
)
def test_an_argument_may_start_with_a_minus(cli, words, code, shown):
    result = cli(*words)
    assert result.code == code and shown in result.out


def test_mistakes_in_options_are_still_refused(cli):
    cli("inequality", "--jsno").assert_refused("--jsno")
    cli("inequality", "-H(X) <= 0", "--given").assert_refused("--given")
    cli("new", "-overwrite").assert_refused("-o")


def test_typer_is_told_not_to_expand_patterns(cli, monkeypatch):
    seen, call = {}, typer.Typer.__call__
    monkeypatch.setattr(typer.Typer, "__call__", lambda *a, **k: (seen.update(k), call(*a, **k)))
    assert cli("--version").code == 0
    assert seen["windows_expand_args"] is False


def run(*words, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.run([sys.executable, "-m", "infobounds", *words], check=False, **streams)


@pytest.mark.parametrize(
    ("command", "code"),
    [("verify relay --max 2", 0), ("verify bfn --max 2 --family cutset", 1), ("--help", 0)],
)
def test_a_reader_that_leaves_does_not_change_the_exit_code(command, code):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        result = run(*command.split(), stdout=pipe)
    assert (result.returncode, result.stderr) == (code, b"")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_is_no_verdict():
    with open("/dev/full", "wb") as full:
        result = run("verify", "relay", stdout=full)
        assert run("verify", "nothing", stderr=full).returncode == 2
    assert result.returncode == 2
    assert result.stderr.startswith(b"error: standard output") and result.stderr.count(b"\n") == 1


def test_redirected_output_is_utf_8(tmp_path):
    text = infobounds.bundled_networks()["relay"].read_text("utf-8").split("[claim]")[0]
    text = text.replace("[parameters]\n", '[parameters]\n"α" = 1\n')
    text += "[claim]\nregion = ['R ≤\u2009α']\n"
    (tmp_path / "greek.toml").write_text(text, "utf-8")
    result = run("show", tmp_path / "greek.toml", env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert result.stdout.decode().splitlines() == text.splitlines()
