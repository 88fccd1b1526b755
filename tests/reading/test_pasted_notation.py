"""Networks, claims and relations as papers write them, and as we print them."""

import re

import pytest

import infobounds
from infobounds import InputError, eliminate, prove_inequality

# arXiv:1207.6540, the channel (7) and Theorem 1 (8).
CHANNEL = r"""
\begin{align}
Y_0&= \mathbf{S}^{q-n_{s}} \big(X_1 + X_2\big),\\
Y_1&= \mathbf{S}^{q-n_{f}} X_f,\\
Y_2&= \mathbf{S}^{q-n_{f}} X_f,\\
Y_3&= \mathbf{S}^{q-n_{c}} X_2 + \mathbf{S}^{q-n_{r}} X_r,\\
Y_4&= \mathbf{S}^{q-n_{c}} X_1 + \mathbf{S}^{q-n_{r}} X_r.
\end{align}
"""
THEOREM = r"""
\begin{subequations}
\begin{align}
\label{UpperBound1}
0\leq R_1&\leq \min\{n_s,n_r+n_f,\max\{n_c,n_r\}\}\\
\label{UpperBound2}
0\leq R_2&\leq \min\{n_s,n_r+n_f,\max\{n_c,n_r\}\}\\
\label{UpperBound3}
R_1+R_2&\leq\max\{n_r,n_c\}+n_c\\
\label{UpperBound4}
R_1+R_2&\leq\max\{n_r,n_c\}+(n_s-n_c)^+\\
\label{UpperBound5}
R_1+R_2&\leq n_s+n_c.
\end{align}
\label{eq:UpperBound:Theorem:CapacityOuter}
\end{subequations}
"""
NAMES = """
model = "linear"
parameters = { nc = 6, ns = 3, nr = 1, nf = 1 }
messages = { R1 = { from = "s1", to = "d1" }, R2 = { from = "s2", to = "d2" } }
nodes.relay = { sends = ["Xr", "Xf"], hears = ["Y0"] }
nodes.s1 = { sends = ["X1"], hears = ["Y1"] }
nodes.s2 = { sends = ["X2"], hears = ["Y2"] }
nodes.d1 = { hears = ["Y3"] }
nodes.d2 = { hears = ["Y4"] }
"""
LINK = {
    "nodes": {"a": {"sends": ["X1"]}, "b": {"hears": ["Y"]}},
    "messages": {"R": {"from": "a", "to": "b"}},
}


def strings(block, quote):
    return "[\n" + "".join(f"{quote}{line}{quote},\n" for line in block.strip().split("\n")) + "]"


def keyed(quote, skip):
    lines = enumerate(CHANNEL.strip().split("\n")[1:-1])
    return "".join(f"channel.Y{i} = {quote}{line[skip:]}{quote}\n" for i, line in lines)


@pytest.mark.parametrize(
    ("channel", "region"),
    [
        (keyed("'", 0), strings(THEOREM, "'")),
        (keyed('"', len("Y_0&=")), strings(THEOREM, '"')),
        ("channel = " + strings(CHANNEL, "'"), f"['''{THEOREM}''']"),
        (f"channel = '''{CHANNEL}'''", f"'''{THEOREM}'''"),
    ],
    ids=["lines", "right sides in double quotes", "list", "blocks"],
)
def test_the_papers_channel_and_theorem(cli, tmp_path, channel, region):
    (tmp_path / "n.toml").write_text(f"{NAMES}{channel}\nclaim.region = {region}\n")
    outcome = cli("verify", "n.toml", "--max", 3, "--tight", "--json")
    assert (outcome.code, outcome.err, outcome.json["equal"]) == (0, "", 4**4)
    network = infobounds.load(tmp_path / "n.toml", n_c=2)
    assert network.fixed == {"nc"}
    assert infobounds.check_certificate(infobounds.outer_bound(network).certificate())
    wrong = network.with_claim([THEOREM.replace("n_s+n_c.", "n_s.")])
    assert not infobounds.verify(wrong, max=3)


@pytest.mark.parametrize(
    ("output", "expected"),
    [
        ("S^(q-n) X1", 5),
        (r"\mathbf{S}^{q-n_s} X_1", 2),
        ("S**(q - n + ns) @ X₁", 3),
        ("S^{q-(ns-n)^+}X1", 0),
        ("S^(q-n) X1 ⊕ S^(q-n) X1", 0),
        ("S^(q-ns) S^(q-n) X1", 2),
    ],
)
@pytest.mark.filterwarnings("ignore::infobounds.InputWarning")
def test_shifts(output, expected):
    network = infobounds.linear_network(**LINK, channel={"Y": output}, parameters={"n": 5, "ns": 2})
    assert infobounds.outer_bound(network).support([1]).upper == expected


@pytest.mark.parametrize(
    ("output", "parameters", "words"),
    [
        ("S^(n) X1", {"n": 1}, r"S\^\(q-n\) X"),
        ("S^(q-1) X1", {"q": 3}, "your own q or the largest gain"),
        ("Z = S^(q-1) X1", {}, "of Z, not of Y"),
        ("top(X1, 1) + top(X2, 1)", {}, "No node sends X2"),
    ],
)
def test_faulty_outputs(output, parameters, words):
    with pytest.raises(InputError, match=words):
        infobounds.linear_network(**LINK, channel={"Y": output}, parameters=parameters)


@pytest.mark.parametrize(
    ("lines", "keep", "expected"),
    [
        (["-2x <= -4", "+2 x <= 6"], "x", ["x >= 2", "x <= 3"]),
        (["1/2R2 + z <= 0", "z = -0.25 a"], "R2,a", ["2*R2 <= a"]),
        (["R <= 2(n+m)"], "R,n,m", ["R <= 2*n + 2*m"]),
        (["R1, R2 <= n"], "R1,R2,n", ["R1 <= n", "R2 <= n"]),
        (["x <= min(a, b)", "y <= x"], "y,a,b", ["y <= a", "y <= b"]),
        (["max(x, 2y) <= 1 - 2 max(0, y)"], "y", ["4*y <= 1"]),
        (["|x - 1| <= 2"], "x", ["x >= -1", "x <= 3"]),
        ([r"R_{10} + R' \le 3", "R10 >= 1"], "R'", ["R' <= 2"]),
        ([r"R_{1} \le R^{(c)}", r"R^{(c)} \le 1", "R_1 >= 0"], "R_1", ["R_1 >= 0", "R_1 <= 1"]),
    ],
)
def test_elimination(lines, keep, expected):
    assert set(eliminate(lines, keep).region) == set(expected)


def test_an_align_block_of_relations():
    block = r"""
        \begin{align}
        R_{1} &= R_{10} + R_{11}, \label{a} \\  % the split
        % R_{10} \le 0
        R_{10} &\leq I(U; Y \mid Q) \nonumber \\
          &\quad + 1, \\ R_{11} &\le \min\{ I\left(X; Y \mid U, Q\right),
          2 \}.
        \end{align}"""
    plain = ["R1 <= I(U;Y|Q) + 1 + I(X;Y|U,Q)", "R1 <= I(U;Y|Q) + 3"]
    assert eliminate(block, "R1") == eliminate(plain, "R1")
    with pytest.raises(InputError, match="line 8"):
        eliminate(block.replace(r"\end", r"R_1 \le \\ \end"), "R1")


@pytest.mark.parametrize(
    ("goal", "condition"),
    [
        ("I(X,W;Z) <= I(Y;Z)", "(X,W) -> Y -> Z"),
        ("I(X;Z) <= min(I(X;Y), I(Y;Z))", "X - Y - Z"),
        (r"I(X^n; \hat{Y}) \leq I(X^{n}; Y_{1}^n)", r"X^n \to Y_1^n \to \hat Y"),
        (r"I(W; Y_i \mid Y^{i-1}) = 0", r"W \leftrightarrow Y^{i-1} \leftrightarrow Y_i"),
        ("H(X,Y|Z) = H(X|Z) + H(Y|Z)", "X ⊥ Y | Z"),
        (r"I\big((X, W); Y \big| Z\big) = 0", r"(X,W) \perp\!\!\!\perp Y \mid Z."),
        ("H(X) <= H(Y)", "X = f(Y)"),
        (r"H(X_{1}X_{2}) \le H(Y, Z)", r"(X_{1}, X_{2}) = \phi(Y, Z)"),
        (r"\frac{1}{2} H(X) \le H(Y)", r"H(X) &\le 2\,H(Y), \\"),
    ],
)
def test_each_condition_is_needed_and_enough(goal, condition):
    assert prove_inequality(goal, [condition])
    assert not prove_inequality(goal)


def test_conditions_say_no_more_than_they_should():
    assert not prove_inequality("I(X;Y) = 0", ["X ⊥ Y | Z"])
    assert not prove_inequality("H(Y) <= H(X)", ["X = f(Y)"])
    assert not prove_inequality("H(X) <= min(H(X,Y), H(Y))")
    assert not prove_inequality(r"H(\mathbf{X}) \le H(X)")
    assert not prove_inequality("H(X^n) <= H(X)")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: prove_inequality("H(X^Y) <= H(X,Y)"), "part of a name.*exclusive or"),
        (lambda: prove_inequality("H(X) <= max(H(Y), H(Z))"), "either of two"),
        (lambda: eliminate(["x <= -min(a, b)"], "x"), "either of two"),
        (lambda: eliminate(["x <= 1", "x = f(y)"], "x"), "not linear"),
        (lambda: eliminate(["x <= " + "+".join(["min(a, b)"] * 30)], "x"), "limit"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(InputError, match=words):
        call()


@pytest.mark.parametrize("name", ["bfn", "relay"])
def test_a_derived_region_reads_back(name):
    derivation = infobounds.derive(infobounds.load(name))
    block = re.search(r"(?s)\\begin\{align\*.*?\\end\{align\*\}", infobounds.to_latex(derivation))
    network = derivation.network
    from_text, from_latex = network.with_claim(derivation.region), network.with_claim([block[0]])
    assert from_latex.claim.region == from_text.claim.region
    assert infobounds.prove(from_latex).verdict == "equal"


def test_long_rows_and_odd_names_read_back():
    gains = ["α", "n_12", "gain_of_direct_link", "first-hop", "größe", "nc", "Δ_1", "lambda", "x y"]
    long = " + ".join(f"3/2*`{each}`" for each in gains * 2)
    network = infobounds.linear_network(
        **LINK,
        channel={"Y": f"top(X1, min({long}, {' + '.join(f'`{each}`' for each in gains)}))"},
        parameters=dict.fromkeys(gains, 2),
    )
    region = (f"R <= min({long}, pos(nc - 2*α)) + {long}", "2*R <= nc*(α + 1) - abs(nc - α)")
    document = infobounds.to_latex(infobounds.Derivation(region, (), (), network))
    block = re.search(r"(?s)\\begin\{align\*.*?\\end\{align\*\}", document)[0]
    assert network.with_claim([block]).claim.region == network.with_claim(region).claim.region


def test_eliminated_regions_and_proved_goals_read_back():
    lines = [r"R' = a + b", r"a \le \frac12 I(X^n; \hat{Y}_{1,2} \mid Y^{i-1})", "b <= H(X')"]
    region = eliminate(lines, "R'").region
    assert region == ("2*R' <= I(X^n;Yhat_1_2|Y^{i-1}) + 2*H(X')",)
    assert eliminate(region, "R'").region == region
    result = prove_inequality(r"\tfrac12 I(X^n; \hat{Y}) \le H(X^n) + 1")
    with pytest.warns(infobounds.InputWarning, match="read as a slack"):
        assert prove_inequality(result.proof[0]).proof == result.proof


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (
            '"top(Xf, nf)"',
            "top(Xf, nf)",
            'add quotes around an expression or a name: "top(Xf, nf)"',
        ),
        ("nc = 6", "nc = 1/2", '"1/2"'),
        ('"R1 + R2 <= ns + nc"', "R1 + R2 <= ns + nc", '"R1 + R2 <= ns + nc"'),
        ('["X1"]', "[X1]", "add quotes"),
        ("nc = 6", "α = 6", 'add quotes to a key with other characters than A-Z, 0-9 and _: "α"'),
    ],
)
def test_missing_quotes(cli, edited, old, new, words):
    cli("bound", edited("bfn", old, new)).assert_refused(words)


@pytest.mark.parametrize(
    ("comment", "codec", "name"),
    [
        ("中継チャネル、です。", "shift_jis", "Shift-JIS"),
        ("中继信道的容量", "gbk", "GBK"),
        ("중계 채널", "euc_kr", "EUC-KR"),
        ("Канал с ретранслятором", "cp1251", "Windows-1251"),
    ],
)
def test_the_likely_encoding(cli, tmp_path, comment, codec, name):
    text = infobounds.bundled_networks()["bsc"].read_text()
    (tmp_path / "n.toml").write_bytes(f"# {comment}\n{text}".encode(codec))
    assert f"probably {name}" in cli("show", "n.toml").err
