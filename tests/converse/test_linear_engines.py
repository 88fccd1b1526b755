import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from flint import nmod_mat

import infobounds
import ldmodels
from infobounds.converse.families.family import family_bounds
from infobounds.converse.linear.ranks import terms_by_elimination, terms_by_minors
from infobounds.maths.finite_fields import elimination
from infobounds.network.bounds.faces import distinct_terms
from infobounds.network.linear_maps import signal_matrices
from tests.helpers import oracles, random_networks


def region(document, **options):
    return infobounds.outer_bound(infobounds.from_dict(document), **options).region


def point_to_point(output, **more):
    nodes = {"a": {"sends": ["X", "U"]}, "b": {"hears": ["Y", "V"]}}
    channel = {"V": "0"} | (output if isinstance(output, dict) else {"Y": output})
    messages = {"R": {"from": "a", "to": "b"}}
    return infobounds.linear_network(nodes=nodes, messages=messages, channel=channel, **more)


@pytest.mark.parametrize("steps_without_arrays", [0, 10**9])
@pytest.mark.parametrize("field", [2, 3, 251, 2**31 - 1])
def test_elimination_equals_flint(field, steps_without_arrays, monkeypatch):
    monkeypatch.setattr(elimination, "_MOST_STEPS_WITHOUT_ARRAYS", steps_without_arrays)
    monkeypatch.setattr(elimination, "_BATCH_ENTRIES", 500)
    rng = np.random.default_rng(field)
    shared = rng.integers(0, field, (12, 150)) * (rng.random((12, 150)) < 0.03)
    blocks = [rng.integers(0, 2, (rng.integers(5), 12)) @ shared % field for _ in range(7)]
    chosen = rng.random((90, 7)) < 0.5
    stacks = [[r for b, take in zip(blocks, row) if take for r in b.tolist()] for row in chosen]
    expected = [nmod_mat(rows, field).rank() if rows else 0 for rows in stacks]
    assert elimination.joint_ranks(blocks, chosen, field).tolist() == expected


@pytest.mark.parametrize("seed", range(25))
def test_rank_equals_enumerated_entropy_over_all_chains(seed):
    field = 2 + seed % 2
    document = random_networks.linear(seed, 4, 3, field, largest=4 - field)
    network = infobounds.from_dict(document)
    matrices = signal_matrices(network.channel, network.parameters)
    levels = sum(len(matrices[name]) for name in network.inputs)
    words = map(np.array, itertools.product(range(field), repeat=levels))
    law = [({n: tuple(m @ w % field) for n, m in matrices.items()}, field**-levels) for w in words]
    bits = oracles.information_by_dit(law, network.inputs)
    rows = list(oracles.chain_inequalities(network, 3, lambda *t: bits(*t) / math.log2(field)))
    ours = region(document, depth=3)
    assert ours == region(document, depth=3, engine="dit")
    for weights in [(1, 0, 0), (0, 1, 1), (1, 1, 1), (3, 1, 2)]:
        assert ours.support(weights) == pytest.approx(
            oracles.float_support(rows, weights), abs=1e-7
        )


@pytest.mark.parametrize("seed", range(60))
def test_minors_equal_elimination(seed):
    field = (2, 3, 5)[seed % 3]
    document = random_networks.linear(seed, 6, 3, field, largest=3, parameters=3, density=0.8)
    network = infobounds.from_dict(document)
    terms = distinct_terms(family_bounds(network, "cooperation"))
    assert terms_by_minors(network, terms) == terms_by_elimination(network, terms)


@pytest.mark.parametrize("n", [3, 10**6, 10**30])
@pytest.mark.parametrize(("field", "factor", "multiple"), [(2, 1, 1), (3, 1, 1), (3, 2, 2)])
def test_equal_gains_cancel(n, field, factor, multiple):
    channel = {"Y": "top(X, n) + top(U, n)", "V": f"top(X, n) + {factor}*top(U, n)"}
    network = point_to_point(channel, parameters={"n": n}, field=field)
    assert infobounds.outer_bound(network).support([1]).upper == multiple * n


@pytest.mark.parametrize(("a", "b"), [(5, 3), (3, 2), (2, 2), (50, 48)])
@pytest.mark.filterwarnings("ignore:.*top counts from")
def test_shifts_in_a_row_lose_levels(a, b):
    q = max(a, b) + 1
    channel = {"W": f"top(X, {a}) + 0*top(U, {q})", "Y": f"top(W, {b})"}
    assert infobounds.outer_bound(point_to_point(channel)).support([1]).upper == a + b - q


@pytest.mark.parametrize("engine", ["rank", "dit", "cvxpy", "newton"])
def test_explicit_matrices(engine):
    matrices = {"G": [[1, 2], [2, 1], [0, 0]], "H": np.array([[0], [0], [1]])}
    network = point_to_point("G @ X + 2*H @ U", widths={"X": 2, "U": 1}, matrices=matrices, field=3)
    bound = infobounds.outer_bound(network, engine=engine)
    assert bound.unit == "symbols of GF(3)"
    assert bound.support([1]).lower <= 2 <= bound.support([1]).upper <= 2 + 1e-6


@pytest.mark.parametrize("seed", range(20))
def test_renaming_and_reordering_nodes_changes_nothing(seed):
    document = random_networks.linear(seed, 5, 3, largest=3)
    order = np.random.default_rng(seed).permutation(list(document["nodes"])).tolist()

    def renamed(flow):
        ends = [flow["to"]] if isinstance(flow["to"], str) else flow["to"]
        return flow | {"from": f"<{flow['from']}>", "to": [f"<{end}>" for end in ends]}

    other = document | {
        "nodes": {f"<{name}>": document["nodes"][name] for name in order},
        "messages": {name: renamed(flow) for name, flow in document["messages"].items()},
        "links": list(map(renamed, document["links"])),
        "channel": dict(reversed(document["channel"].items())),
    }
    assert region(other) == region(document)


@pytest.mark.parametrize("seed", range(20))
def test_deeper_chains_never_loosen(seed):
    document = random_networks.linear(seed, 6, 4, largest=4)
    regions = [region(document, depth=depth) for depth in (1, 2, 3, 4)]
    assert regions[0] == region(document, family="cutset")
    assert all(deep <= shallow for shallow, deep in itertools.pairwise(regions))


@pytest.mark.parametrize("gains", [(6, 3, 1, 1), (2, 3, 1, 1), (10**6, 10**6 + 7, 5, 10**6 - 9)])
def test_the_butterfly_and_the_general_channel_give_theorem_1(gains):
    nc, ns, nr, nf = gains
    general = ldmodels.irc_feedback(n10=ns, n20=ns, n01=nf, n02=nf, n23=nc, n14=nc, n03=nr, n04=nr)
    single, total = oracles.theorem_1(*gains)
    for network in (ldmodels.butterfly(nc=nc, ns=ns, nr=nr, nf=nf), general):
        assert [s.upper for s in infobounds.outer_bound(network).supports] == [
            single,
            single,
            total,
        ]


def test_a_broadcast_link_is_counted_once():
    network = infobounds.linear_network(
        nodes={"s": {}, "a": {}, "b": {}},
        messages={"Ra": {"from": "s", "to": "a"}, "Rb": {"from": "s", "to": "b"}},
        links=[{"from": "s", "to": ["a", "b"], "capacity": 1.5}],
    )
    (face,) = infobounds.outer_bound(network).region.faces
    assert (face.weights, face.value) == ((1, 1), Fraction(3, 2))
