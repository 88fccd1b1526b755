"""A tolerance is a distance from the region, whatever the scale of a face's weights."""

import random
from collections import Counter
from fractions import Fraction

import pytest

import infobounds
from infobounds import Face, Region, Support
from infobounds.maths.polyhedra.region import maximise
from infobounds.maths.rationals import float_above, float_below
from infobounds.present.plots.regions import _difference
from infobounds.tasks.claims.tolerant import compare_within

TOLERANCE = 1e-6
SLACK = Fraction(TOLERANCE)


def region(*rows):
    faces = (Face(tuple(map(Fraction, row[:-1])), row[-1]) for row in rows)
    return Region(tuple(f"R{i + 1}" for i in range(len(rows[0]) - 1)), tuple(faces))


class Blurred:
    """A known polytope, offered as brackets that are nearly half the tolerance wide."""

    def __init__(self, polytope, rng):
        self.polytope, self.rng = polytope, rng

    def achieved(self, weights):
        return None

    def support(self, weights):
        best = maximise(weights, self.polytope.faces)
        below, above = (SLACK * self.rng.randrange(25) / 100 for _ in range(2))
        shift = below / max(sum(map(abs, weights)), 1)
        point = tuple(float_below(max(each - shift, Fraction(0))) for each in best.point)
        return Support(
            weights, float_below(best.value - below), float_above(best.value + above), point
        )


def is_near(polytope, other, distance):
    """Whether a box of that radius around each corner of the polytope meets the other, exactly."""

    def meets(corner):
        box = [
            Face(
                tuple(Fraction(sign * (i == axis)) for i in range(len(corner))), sign * x + distance
            )
            for axis, x in enumerate(corner)
            for sign in (1, -1)
        ]
        return bool(Region(other.rates, (*other.faces, *box)).vertices())

    return all(map(meets, polytope.vertices()))


def random_polytope(rng):
    count = rng.choice([2, 2, 3])
    rows = [
        [*(int(i == j) for j in range(count)), Fraction(rng.randint(1, 4))] for i in range(count)
    ]
    for _ in range(rng.randint(1, 4)):
        weights = [rng.randint(1, 9) * Fraction(10) ** rng.randint(-6, 6) for _ in range(count)]
        rows.append([*weights, rng.choice(weights) * Fraction(rng.randint(1, 20), 10)])
    return region(*rows)


def random_claim(polytope, rng):
    """The polytope with one face moved, tilted or added, and every face on a scale of its own."""
    rows = [[*face.weights, face.value] for face in polytope.faces]
    row, change = rng.choice(rows[len(polytope.rates) - 1 :]), rng.randrange(4)
    factor = 1 + rng.choice([1, -1]) * Fraction(1, rng.choice([2, 10**3, 10**6, 10**9]))
    if change in (1, 2):
        row[-1 if change == 1 else rng.randrange(len(row) - 1)] *= factor
    elif change == 3:
        weights = [rng.choice([1, -1]) * Fraction(10) ** rng.randint(-6, 6) for _ in row[1:]]
        rows.append([*weights, polytope.support(weights) * factor])
    scales = [Fraction(10) ** rng.randint(-6, 6) for _ in rows]
    return region(*([each * scale for each in row] for row, scale in zip(rows, scales)))


def test_tolerant_verdicts_agree_with_exact_ones():
    seen = Counter()
    for seed in range(400):
        rng = random.Random(seed)
        computed = random_polytope(rng)
        claim = random_claim(computed, rng)
        exact = computed.compare(claim).verdict
        found = compare_within(Blurred(computed, rng), claim, TOLERANCE)
        seen[exact, found.verdict] += 1
        point = found.point and tuple(map(Fraction, found.point))
        if found.verdict == "unproven":
            assert exact == "unproven", seed
            assert point in computed and point not in claim, seed
        else:
            assert is_near(computed, claim, SLACK), seed
        if found.verdict == "looser":
            assert exact != "equal" and point not in computed, seed
        if found.verdict == "equal":
            assert is_near(claim, computed, SLACK), seed
    assert min(seen[each, each] for each in ("equal", "looser", "unproven")) >= 15
    assert min(seen["unproven", "equal"], seen["looser", "equal"]) >= 15


def test_faces_dropped_with_a_slack_let_no_point_in_from_afar():
    dropped = 0
    for seed in range(150):
        rng = random.Random(seed)
        base = random_polytope(rng)
        grazing = (
            [rng.randint(1, 9) * Fraction(10) ** rng.randint(-6, 6) for _ in base.rates]
            for _ in range(3)
        )
        cuts = ([*w, base.support(w) * (1 - Fraction(1, 10 ** rng.randint(1, 5)))] for w in grazing)
        polytope = Region(base.rates, base.faces + region(*cuts).faces)
        pruned = polytope.irredundant(slack=1e-3)
        assert polytope <= pruned and is_near(pruned, polytope, Fraction(1e-3)), seed
        dropped += len(pruned.faces) < len(polytope.irredundant().faces)
    assert dropped >= 10


def test_slacks_do_not_add_up():
    # R3 <= 12 can go for the sake of the first face, and the first for the sake of the last.
    steps = region([0, 1, 1, 13], [0, 0, 1, 12], [0, 1, 1, 12], [1, 1, 1, 14])
    assert steps.irredundant(slack=1).support([0, 0, 1]) <= 13


@pytest.fixture
def idle_second_sender():
    """R1 <= 1 and R2 = 0."""
    return infobounds.discrete_network(
        parameters={"d": "1e-7"},
        nodes={"a": {"sends": ["X1"]}, "b": {"sends": ["X2"]}, "c": {"hears": ["Y"]}},
        messages={"R1": {"from": "a", "to": "c"}, "R2": {"from": "b", "to": "c"}},
        alphabets={"X1": 2, "X2": 1},
        channel={"Y": "X1 + X2"},
    )


@pytest.mark.filterwarnings("ignore:.*nothing uses")
@pytest.mark.parametrize("engine", ["newton", "cvxpy"])
@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (["2*R1 + R2/d <= 1"], "unproven"),
        (["R1 + R2/d <= 1"], "equal"),
        (["R1/2 + R2/d <= 1"], "looser"),
        (["R1 <= 1", "R2 <= 0", "d*R1 <= R2"], "unproven"),
        (["R1 <= 1", "R2 <= 1", "R1 >= 2"], "unproven"),
        (["R1 <= 1", "R2 <= -d"], "equal"),
        (["R1 <= 10**400", "R2 <= 0"], "looser"),
    ],
)
def test_a_steep_face(idle_second_sender, engine, claim, verdict):
    result = infobounds.verify(idle_second_sender.with_claim(claim), engine=engine)
    assert getattr(result, verdict) == 1


def test_a_plot_marks_the_point_beyond_a_steep_face():
    computed = region([1, 0, 1.0], [0, 1, 1e-9])
    assert _difference(computed, region([2, 10**7, 1]))[0] == 1
    assert _difference(computed, region([1, 10**7, 1])) is None
    assert _difference(computed, region([1, 0, 1]))[1] > 1e-3


def test_a_claim_false_by_less_than_the_tolerance_holds_only_within_it(cli, edited):
    path = edited("bsc", "1 - h(p)", "1 - h(p) - 1e-7")
    assert "equals the computed region at every tuple, within 1e-06." in cli("verify", path).out
    assert cli("verify", path, "--tolerance", "1e-8").code == 1
    loose = infobounds.load("adder-mac").with_claim(["R1 <= 1 - 1e-7", "R2 <= 1"])
    shown = infobounds.verify(loose)._repr_html_()
    assert "is a valid outer bound at every tuple, within 1e-06," in shown
