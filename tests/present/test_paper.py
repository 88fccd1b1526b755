"""What the papers say: a reader who follows their tables must reach the published regions."""

import random
import re
import shutil
import subprocess
from fractions import Fraction
from functools import cache
from html.parser import HTMLParser
from math import log2

import pytest

import infobounds
from infobounds.converse.parties.at_tuple import PartyRegion
from infobounds.kernel.cones import dot
from infobounds.present.html.blocks import blocks_html
from infobounds.present.html.text import math_html
from infobounds.present.latex.blocks import paper_latex
from infobounds.present.paper.achievability.regimes import Regimes, needed_walls
from infobounds.present.paper.blocks import Levels, Table, table
from infobounds.present.paper.converse.faces import converse_at_tuple
from infobounds.present.paper.papers import paper_of
from infobounds.present.paper.text import formula, math
from tests.present.typesetting import faults

SYMMETRIC = {
    "nodes": {
        "s1": {"sends": ["X1"]},
        "s2": {"sends": ["X2"]},
        "d1": {"hears": ["Y1"]},
        "d2": {"hears": ["Y2"]},
    },
    "messages": {"R1": {"from": "s1", "to": "d1"}, "R2": {"from": "s2", "to": "d2"}},
    "channel": {"Y1": "top(X1, n) + top(X2, m)", "Y2": "top(X1, m) + top(X2, n)"},
    "parameters": {"n": 3, "m": 2},
}


@cache
def butterfly():
    return infobounds.capacity_theorem("bfn")


@cache
def symmetric():
    return infobounds.capacity_theorem(infobounds.linear_network(**SYMMETRIC))


def butterfly_sum(nc, ns, nr, nf):
    """Chaaban, Sezgin and Tuninetti, Theorem 1."""
    one = min(ns, nr + nf, max(nc, nr))
    return min(2 * one, max(nr, nc) + min(nc, max(ns - nc, 0)), ns + nc)


def symmetric_sum(n, m):
    """The W curve."""
    return min(2 * n, max(n, m) + max(n - m, 0), 2 * max(m, n - m))


@pytest.mark.parametrize(
    ("theorem", "largest_sum", "has_loops"),
    [(butterfly, butterfly_sum, False), (symmetric, symmetric_sum, True)],
)
def test_the_tables_rebuild_the_largest_sum_at_any_gains(theorem, largest_sum, has_loops):
    regimes, generator = Regimes(theorem().certificate()), random.Random(0)
    loops = 0
    for _ in range(60):
        gains = [generator.randint(8, 20) for _ in regimes.gains]
        gains[0] = generator.randint(0, 30)
        rebuilt = regimes.rebuilt(gains, (Fraction(1), Fraction(1)))
        assert sum(rebuilt.rates) == largest_sum(*gains)
        loops += rebuilt.loops
    assert bool(loops) == has_loops


def test_the_printed_conditions_say_as_much_as_all_the_walls():
    generator = random.Random(0)
    for regime in Regimes(butterfly().certificate()).all:
        printed = needed_walls(regime.walls, regime.cell)
        for _ in range(100):
            point = (*(generator.randint(0, 5) for _ in range(4)), 1)
            assert all(dot(wall, point) <= 0 for wall in printed) == bool(regime.point_of(point))


def test_a_face_goes_from_informations_to_ranks_to_its_closed_form():
    paper = infobounds.to_latex(butterfly())
    assert paper.count("The chain inequality.") == 1
    steps = re.search(r"(?s)By the cut \\\{d1\\\},(.*?)\\end\{align", paper)[1].split("\\\\\n")
    information, rank, matrix, closed_form = steps
    assert "I(X_{1}, X_{2}, X_{r}, X_{f}; Y_{3})" in information and "{rk}(Y_{3})" in rank
    assert "z^{n_{c}} & z^{n_{r}}" in matrix and r"\max\{n_{c}, n_{r}\}" in closed_form


def test_each_scheme_is_drawn_once_or_named_as_an_image():
    theorem, paper = butterfly(), infobounds.to_latex(butterfly())
    drawn = sum(isinstance(block, Levels) for block in paper_of(theorem))
    assert drawn + paper.count("The mirror image of") == len(theorem.schemes) > drawn
    assert "d1 and d2 exchanged" in paper and "d1 decodes $a(t-1) = y_{1}(t)$" in paper


def test_a_genie_proof_names_its_side_information():
    paper = infobounds.to_latex(symmetric())
    assert re.search(r"side information is \$S_\{1\} = \\operatorname\{top\}\(X_\{[12]\}", paper)
    assert "top(" not in paper


def test_the_rule_of_parties_names_what_it_gives():
    gains = {"n10": 9, "n20": 8, "n01": 0, "n02": 0, "n23": 4, "n03": 8, "n14": 4, "n04": 8}
    network = infobounds.load("irc-feedback", **gains)
    faces = [face for face in PartyRegion(network).region(()).faces if face.weights == (1, 1)]
    paper = paper_latex(converse_at_tuple(network, faces), ())
    assert "$Z_{1} = " in paper and "$S_{1} = " in paper and "top(" not in paper


def test_no_cell_is_blank():
    for result in (butterfly(), symmetric(), infobounds.capacity("bsc")):
        for block in paper_of(result):
            if isinstance(block, Table):
                assert all(len(row) == len(block.heads) for row in block.rows)
                assert all(cell.parts for row in block.rows for cell in row)


def test_a_certificate_is_cited_only_if_one_was_written():
    assert "ertificate" not in infobounds.to_latex(butterfly())
    cited = infobounds.to_latex(butterfly(), certificate="proofs/b_1.json")
    assert r"The file b\_1.json has the whole proof" in cited


def test_a_noisy_paper_has_its_cost_and_the_distribution_found():
    network = infobounds.discrete_network(
        alphabets={"X": 2},
        nodes={"s": {"sends": ["X"]}, "d": {"hears": ["Y"]}},
        messages={"R": {"from": "s", "to": "d"}},
        channel={"Y": "X"},
        costs={"power": {"of": "X", "limit": "1/4"}},
    )
    paper = infobounds.to_latex(infobounds.capacity(network))
    assert r"The average of $X$ is at most $\tfrac{1}{4}$" in paper
    assert "0.7500, 0.2500" in paper and "Shannon" in paper


def test_a_noisy_face_follows_from_its_printed_tangent():
    text = infobounds.to_latex(infobounds.capacity("blackwell", tolerance=1e-3))
    worked = text[text.index("One face, with no solver") : text.index(r"\section{Achievability}")]
    weight = Fraction(*map(int, re.search(r"frac\{(\d+)\}\{(\d+)\}", worked).groups()))
    alone, joint = (
        [float(mass) for mass in re.findall(r"0\.\d{6}", row)] for row in worked.split("$Q(")[-2:]
    )
    # The cells of (Y1, Y2) are those of X = 0, 2 and 1.
    heard = (0, 0, 1) if "$Q(Y_{1})$" in worked else (0, 1, 0)
    at_each_input = [
        -(1 - weight) * log2(alone[symbol]) - weight * log2(mass)
        for symbol, mass in zip(heard, joint, strict=True)
    ]
    # That is the largest H(Y) + weight * H(X | Y), where Y tells one symbol from the other two.
    assert max(at_each_input) == pytest.approx(log2(1 + 2**weight), abs=1e-3)


def test_a_linear_network_has_a_paper_with_an_engine_for_noisy_ones(cli):
    result = cli("bound", "relay", "--engine", "newton", "--latex")
    assert result.code == 0 and "The faces use these bounds." in result.out
    assert "One face, with no solver" not in result.out


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="it is not installed")
def test_a_table_repeats_its_head_on_each_page(tmp_path):
    long = table(["Heading"], ([f"row {number}"] for number in range(130)))
    assert faults(paper_latex([long], ()), tmp_path / "a.tex") == []
    text = subprocess.run(["pdftotext", "a.pdf", "-"], cwd=tmp_path, capture_output=True).stdout
    pages = text.split(b"\f")[:-1]
    assert len(pages) > 2 and all(b"Heading" in page for page in pages)


def test_a_half_duplex_face_is_a_mix_that_holds_in_each_mode():
    """At sr = 3, sd = 1, rd = 2 the cuts are 1 and 3 while the relay listens, else 2 and 1."""
    paper = infobounds.to_latex(infobounds.outer_bound("half-duplex-relay"))
    assert r"none & $1$ & $3$ & $\tfrac{5}{3}$" in paper
    assert r"relay & $2$ & $1$ & $\tfrac{5}{3}$" in paper


def visible(html):
    words = []
    reader = HTMLParser()
    reader.handle_data = words.append
    reader.feed(html)
    return "".join(words)


def test_html_has_the_same_paper_and_no_tex():
    page = visible("".join(blocks_html(paper_of(symmetric()))))
    assert "Example with loops." in page and "R1 + R2 ≤" in page
    assert not re.search(r"[\\$^_]", page)


def test_a_name_stays_text_in_a_formula():
    written = math_html(math("@ + @", formula("max(`<b>`, n1) / 2"), r"\sum"))
    assert "<b>" not in written and visible(written) == r"max{<b>, n1}2 + \sum"


def test_the_report_can_have_the_theorem_for_all_gains(tmp_path):
    infobounds.report("relay", tmp_path / "page.html", all_gains=True)
    page = visible((tmp_path / "page.html").read_text(encoding="utf-8"))
    assert "Theorem. For all natural sr, sd and rd" in page and "dest decodes" in page


def test_the_commands_cite_their_certificate_and_report_for_all_gains(cli, tmp_path):
    for command in ("bound", "capacity"):
        assert "infobounds check" not in cli(command, "relay", "--latex").out
        assert "proof.json" in cli(command, "relay", "--latex", "--certificate", "proof.json").out
    assert cli("report", "relay", "--all-gains", "--out", "relay.html").code == 0
    assert "For all natural" in (tmp_path / "relay.html").read_text(encoding="utf-8")
