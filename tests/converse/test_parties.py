"""The rule of parties, against the butterfly's face in closed form, codes, and the checker."""

import json
import random
import warnings
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

import infobounds
from infobounds.converse import ladder
from infobounds.converse.parties.all_gains import further_faces
from infobounds.converse.parties.at_tuple import PartyRegion
from infobounds.converse.parties.shifted_spans import ShiftedSpan
from infobounds.kernel.certificate import check
from infobounds.maths.finite_fields.spans import Span, VectorSpace
from tests.helpers.butterfly_face import paid_starts

GAINS = ("n10", "n20", "n01", "n02", "n23", "n03", "n14", "n04")
LOOSE = [(9, 8, 0, 0, 4, 8, 4, 8), (41, 40, 0, 0, 20, 40, 20, 40), (4, 3, 0, 0, 1, 3, 2, 4)]


@cache
def any_butterfly():
    return infobounds.load("irc-feedback", n13=0, n24=0).with_claim(None)


def butterfly(gains):
    return any_butterfly().with_parameters(**dict(zip(GAINS, gains)))


def closed_form(n10, n20, n01, n02, n23, n03, n14, n04):
    """The bound on R1 + R2, as it was first found by walking along the levels."""
    at_d2 = max(n14 - max(n10 - n20, 0), n04 - max(n03 - n23, 0), 0)
    at_d1 = max(n23 - max(n20 - n10, 0), n03 - max(n04 - n14, 0), 0)
    destinations = min(max(n23, n03) + at_d2, at_d1 + max(n14, n04))
    starts = paid_starts(n10, n20, n23, n03, n14, n04)
    return Fraction(max(n10, n20) + max(n01, n02) + starts + destinations, 2)


def near_loose_tuples(count, seed=0):
    """Half are uniform. The rest lie near tuples where the face cuts in, or their mirror images."""
    rng = random.Random(seed)
    for _ in range(count // 2):
        yield tuple(rng.randint(0, 9) for _ in GAINS)
        scale = rng.randint(1, 4)
        near = [max(scale * gain + rng.randint(-2, 2), 0) for gain in rng.choice(LOOSE[::2])]
        yield tuple(near[i] for i in rng.choice([range(8), (1, 0, 3, 2, 6, 7, 4, 5)]))


@pytest.mark.parametrize("field", [2, 3])
def test_shifted_spans_meet_as_the_spaces_of_all_their_levels_do(field):
    rng, space, inputs, levels = random.Random(field), VectorSpace(field), 3, 5

    def written_out(vectors):
        shifts = (space.shifted(v, -inputs * drop) for v in vectors for drop in range(levels))
        return Span(space).extended(shifts)

    def some_vectors():
        lengths = [rng.randint(0, inputs * levels) for _ in range(rng.randint(0, 3))]
        return [space.from_row(rng.choice([0, 0, 1, field - 1]) for _ in range(n)) for n in lengths]

    for _ in range(150):
        one, other = some_vectors(), some_vectors()
        spans = [ShiftedSpan(space, inputs).extended(each) for each in (one, other)]
        common = spans[0].intersection(spans[1])
        sizes = [len(written_out(each)) for each in (one, other, one + other)]
        assert [each.levels() for each in spans] == sizes[:2]
        assert common.levels() == sizes[0] + sizes[1] - sizes[2]
        for vector in map(common.simplest, common.vectors()):
            assert vector in written_out(one) and vector in written_out(other)


def test_the_rule_is_never_above_the_closed_form_and_equals_it_where_that_cuts_in():
    cuts_in = 0
    for gains in near_loose_tuples(80):
        network, expected = butterfly(gains), closed_form(*gains)
        found = PartyRegion(network).region(()).support([1, 1])
        assert found <= expected, gains
        chains = infobounds.outer_bound(network).support([1, 1]).upper
        assert min(found, chains) == min(expected, chains), gains
        cuts_in += expected < chains
    assert cuts_in >= 5


@pytest.mark.parametrize(("gains", "total"), list(zip(LOOSE, ["21/2", "101/2", "9/2"])))
def test_capacity_takes_the_face_before_any_search(gains, total, tmp_path, monkeypatch):
    monkeypatch.setattr("infobounds.tasks.capacity.settling.EFFORTS", ())
    monkeypatch.setattr("infobounds.tasks.capacity.settling._NARROWING_EFFORTS", 0)
    result, path = infobounds.capacity(butterfly(gains)), tmp_path / "face.json"
    assert result.region.support([1, 1]) == Fraction(total)
    assert "parties" in [rung.family for rung in result.converses]
    result.write_certificate(path)
    assert infobounds.check_certificate(path)
    document = json.loads(path.read_text())
    statement = document["converse"][-1]["statements"][0]
    statement["bound"] = str(Fraction(total) - Fraction(1, 2))
    path.write_text(json.dumps(document))
    assert not infobounds.check_certificate(path)


def test_the_proof_names_what_is_given_and_ends_at_the_bound():
    (face,) = (x for x in PartyRegion(butterfly(LOOSE[0])).region(()).faces if x.weights == (1, 1))
    assert "top(X1, 5) + top(X2, 4) + top(Xr, 8)" in str(face.proof)
    assert (face.proof.lines[-1].entropies, face.proof.lines[-1].constant) == ((), Fraction(21, 2))
    assert r"\le" in face.proof.latex()


def relayed_pairs(seed, gain):
    """Two pairs and a relay. Each hears some senders, at gains that `gain` draws."""
    rng = random.Random(seed)
    field, hearing = rng.choice([2, 2, 3]), {"Y0": "12", "Y3": "012", "Y4": "012", "Y1": "0"}

    def output(senders):
        heard = rng.sample(senders, rng.choice([min(2, len(senders)), len(senders)]))
        return " + ".join(f"{rng.randrange(1, field)}*top(X{x}, {gain(rng)})" for x in heard)

    return {
        "model": "linear",
        "field": field,
        "nodes": {
            "relay": {"sends": ["X0"], "hears": ["Y0"]},
            "s1": {"sends": ["X1"], "hears": ["Y1"]},
            "s2": {"sends": ["X2"]},
            "d1": {"hears": ["Y3"]},
            "d2": {"hears": ["Y4"]},
        },
        "messages": {"R1": {"from": "s1", "to": "d1"}, "R2": {"from": "s2", "to": "d2"}},
        "channel": {name: output(senders) for name, senders in hearing.items()},
        "links": [{"from": "relay", "to": "d2", "capacity": "1/2"}] if seed % 4 == 3 else [],
    }


def test_no_face_cuts_off_a_code_on_random_networks(monkeypatch):
    """The search is not told of the rule, so that it would go for a corner that is wrongly cut."""
    monkeypatch.setattr(ladder, "party_rungs", lambda network: [])
    monkeypatch.setattr(ladder, "genie_rungs", lambda network: [])
    touched = 0
    for seed in range(16):
        network = infobounds.from_dict(relayed_pairs(seed, lambda rng: rng.randint(0, 3)))
        faces = PartyRegion(network).region(()).faces
        if faces:
            inner = infobounds.capacity(network, timeout=0.3).inner_region
            assert all(inner.support(face.weights) <= face.value for face in faces)
            touched += sum(inner.support(face.weights) == face.value for face in faces)
    assert touched


def theorem_document(network, faces, assume=()):
    return {
        "format": 3,
        "kind": "theorem",
        "verdict": "gap",
        "network": network.to_dict(),
        "order": {"parameters": list(network.parameters), "messages": list(network.rates)},
        "fixed": list(network.fixed),
        "assume": list(assume),
        "faces": faces,
        "regimes": [],
    }


@cache
def butterfly_for_all_gains():
    known = infobounds.derive(any_butterfly()).region
    return known, further_faces(any_butterfly(), (), known)


def test_the_faces_for_all_gains_give_the_region_of_the_closed_form():
    known, faces = butterfly_for_all_gains()
    tuples = [*LOOSE, *near_loose_tuples(3000, seed=1)]
    columns = dict(zip(GAINS, np.array(tuples).T.tolist()))
    functions = {"pos": lambda x: max(x, 0)}

    def least(left, inequalities):
        rights = [x.split(" <= ")[1] for x in inequalities if x.startswith(f"{left} <= ")]
        formula = compile(f"min({', '.join(rights)})", "the faces", "eval")
        rows = (dict(zip(columns, row)) for row in zip(*columns.values()))
        return np.array([eval(formula, functions, row) for row in rows])

    chains = np.minimum(least("R1", known) + least("R2", known), least("R1 + R2", known))
    found = least("2*R1 + 2*R2", list(map(str, faces))) / 2
    expected = np.array([float(closed_form(*gains)) for gains in tuples])
    assert (np.minimum(chains, found) == np.minimum(chains, expected)).all()
    assert (expected < chains).sum() > 200


def test_the_kernel_accepts_a_face_for_all_gains_but_not_without_its_case_of_a_tie():
    face = butterfly_for_all_gains()[1][0].face_entry()
    assert not check(theorem_document(any_butterfly(), [face])).faults
    start, rest = face["inequality"].split(" if ")
    wrong = face | {"inequality": f"{start} if 0 == 1 else {rest.split(' else ')[1]}"}
    assert check(theorem_document(any_butterfly(), [wrong])).faults


@pytest.mark.parametrize("name", ["relay", "bfn", "diamond"])
def test_nothing_is_added_to_a_capacity_region(name):
    network = infobounds.load(name).with_claim(None)
    assert further_faces(network, (), infobounds.derive(network).region) == []


@pytest.mark.parametrize(("seed", "directions"), [(0, []), (3, []), (0, [(Fraction(3),) * 2])])
def test_the_kernel_accepts_the_faces_of_random_networks(seed, directions):
    """With only a weak face known, most runs add something."""
    document = relayed_pairs(seed, lambda rng: rng.choice(["a", "b", "c"]))
    with warnings.catch_warnings(action="ignore"):  # of a parameter that was never drawn
        network = infobounds.from_dict(document | {"parameters": dict.fromkeys("abc", 1)})
    faces = further_faces(network, (), ["R1 + R2 <= 9*a + 9*b + 9*c + 9"], directions)
    assert faces
    assert not directions or {each.weights for each in faces} == set(directions)
    assert not check(theorem_document(network, [each.face_entry() for each in faces])).faults
