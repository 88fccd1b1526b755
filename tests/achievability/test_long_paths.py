"""Corners that need every level of a long path, with a scheme written out for any length.

A cutting drops a level between its pieces. These schemes drop none: what one turn leaks into the
next is cancelled by its sender, or decoded by its hearer. All sums are over GF(2).
"""

from collections import defaultdict
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import pytest

import infobounds

TURNS = [1, 2, 3, 10]
BLOCKS = 8


class Corner(NamedTuple):
    network: str
    gains: dict
    rates: tuple
    send: dict  # for each input level, the terms of its encoder

    def scheme(self):
        send = {level: " + ".join(terms) for level, terms in self.send.items()}
        part = {"streams": dict(zip(("R1", "R2"), self.rates)), "send": send}
        return {"format": 2, "kind": "scheme", "parameters": self.gains, "parts": [part]}

    def check(self):
        return infobounds.check_code(self.network, self.scheme())


def conferencing(gains, first_sender, first_receiver):
    """The path's outputs are x[0], x[0] + x[1], x[1] + x[2], ..., for each receiver in turn.

    Stream j is sent on x[j] and x[j + 1]. So it cancels at output j + 1, and arrives at outputs j
    and j + 2, which are both its own receiver's.
    """
    wires = sum(gains.values())
    length = (wires + 1) // 2
    send = defaultdict(list)
    streams = {1: 0, 2: 0}
    link_levels = {1: 0, 2: 0}
    for j in range(length):
        owner = (first_receiver + j - 1) % 2 + 1
        stream = f"R{owner}[{streams[owner]}]"
        streams[owner] += 1
        for place in range(j, min(j + 2, length)):
            sender = (first_sender + place - 1) % 2 + 1
            known = stream
            if sender != owner:
                known = f"`s{owner}->s{sender}`[0][{link_levels[owner]}]"
                link_levels[owner] += 1
                send[known].append(stream)
            send[f"X{sender}[0][{place // 2}]"].append(f"D*{known}")
    links = {"k12": link_levels[1], "k21": link_levels[2]}
    return Corner("conferencing-senders", gains | links, (streams[1], streams[2]), send)


def interference_gains(n11, n12, n21, n22):
    return {"n11": n11, "n12": n12, "n21": n21, "n22": n22}


def direct_even(n):
    return conferencing(interference_gains(n, n, n - 1, n), first_sender=2, first_receiver=2)


def crossed_even(n):
    return conferencing(interference_gains(n - 1, n, n, n), first_sender=2, first_receiver=1)


def direct_odd(n):
    return conferencing(interference_gains(n + 1, n, n, n), first_sender=1, first_receiver=1)


def crossed_odd(n):
    return conferencing(interference_gains(n, n, n + 1, n), first_sender=1, first_receiver=2)


def butterfly_gains(n10, n20, n23, n03, n14, n04):
    absent = dict.fromkeys(("n13", "n24", "n01", "n02"), 0)
    return absent | {"n10": n10, "n20": n20, "n23": n23, "n03": n03, "n14": n14, "n04": n04}


def level(signal, index):
    return f"{signal}[0][{index}]"


def cancelled_by_the_sender(n):
    """Turn k shares its level of Y4 with X1's level in turn k - 1.

    Source 1 gives the relay that symbol a block ahead, and the relay cancels it in the air. Turn 0
    ends the path, and has a scheme of its own.
    """
    send = {}
    for k in range(n):
        w, b, q = f"R1[{k}]", f"R2[{k}]", f"R2[{n + k}]"
        on_path, aside = level("Y0", n + k), level("Y0", 2 * n + k)
        send[level("X1", n + k)] = [f"D*{w}"]
        send[level("X2", n + k)] = [q]
        if k == 0:
            alone = level("Y0", n - 1)
            send[level("X1", n - 1)] = [f"D^2*{w}"]
            send[level("X2", 0)] = [b, f"D*{q}"]
            send[level("Xr", n)] = [f"D*{on_path}", f"D*{aside}", f"D^2*{aside}"]
            send[level("Xr", 0)] = [f"D^2*{on_path}", f"D*{alone}", f"D^3*{aside}"]
        else:
            leak = f"R1[{k - 1}]"
            send[level("X1", 2 * n + k)] = [leak]
            send[level("X1", k - 1)] = [f"D^2*{w}", f"D^2*{leak}"]
            send[level("X2", k)] = [b]
            send[level("Xr", n + k)] = [f"D*{aside}"]
            send[level("Xr", k)] = [f"D*{on_path}", f"D^2*{aside}"]
    gains = butterfly_gains(3 * n, 2 * n, n, 2 * n, 2 * n - 1, 2 * n)
    return Corner("irc-feedback", gains, (n, 2 * n), send)


def decoded_by_the_hearer(n):
    """The transpose of the last scheme, on the transposed network: its decoders are encoders here.

    What the relay sends in turn k - 1 and in turn k meet at destination 1, which can separate them.
    """
    send = {}
    for k in range(n):
        w, b, q = f"R1[{k}]", f"R2[{k}]", f"R2[{n + k}]"
        on_path, aside = level("Y0", 2 * n - 1 - k), level("Y0", 3 * n - 1 - k)
        upper, lower = n - 1 - k, 2 * n - 1 - k
        if k == 0:
            send[level("X1", upper)] = [f"D^2*{w}"]
            send[level("X1", lower)] = [w, f"D*{w}"]
            send[level("X2", upper)] = [f"D*{q}"]
            send[level("X2", lower)] = [b, q]
            send[level("Xr", upper)] = [f"D*{on_path}", f"D^2*{on_path}", f"D^3*{aside}"]
            send[level("Xr", lower)] = [f"D*{on_path}", f"D^2*{aside}"]
            send[level("Xr", 2 * n)] = [f"D*{aside}"]
        else:
            send[level("X1", upper)] = [f"D*{w}"]
            send[level("X1", lower)] = [w]
            send[level("X2", upper)] = [q, f"D*{b}"]
            send[level("X2", lower)] = [b]
            send[level("Xr", upper)] = [f"D*{on_path}", f"D^2*{aside}"]
            send[level("Xr", lower)] = [f"D*{aside}"]
    gains = butterfly_gains(2 * n, 2 * n, 2 * n - 1, 3 * n, n, 2 * n)
    return Corner("irc-feedback", gains, (n, 2 * n), send)


CONFERENCING = [direct_even, crossed_even, direct_odd, crossed_odd]
FAMILIES = [*CONFERENCING, cancelled_by_the_sender, decoded_by_the_hearer]


@pytest.mark.parametrize("turns", TURNS)
@pytest.mark.parametrize("family", FAMILIES)
def test_each_scheme_is_valid_at_its_rates(family, turns):
    corner = family(turns)
    result = corner.check()
    assert (result.faults, result.rates) == ((), corner.rates)


@pytest.mark.parametrize("family", FAMILIES)
def test_each_scheme_delivers_random_bits_over_ten_turns(family):
    corner = family(10)
    scheme = infobounds.load_scheme(corner.network, corner.scheme())
    run = infobounds.simulate([(scheme, BLOCKS)])
    assert (run.errors, run.bits) == (0, tuple(BLOCKS * rate for rate in corner.rates))


@pytest.mark.parametrize("family", FAMILIES)
def test_the_rates_have_the_largest_sum_that_the_outer_bound_allows(family):
    corner = family(10)
    bound = infobounds.outer_bound(infobounds.load(corner.network, **corner.gains))
    assert bound.region.support((1, 1)) == sum(corner.rates)


@pytest.mark.parametrize(
    ("family", "rates", "links"),
    [
        (direct_even, (10, 10), (9, 10)),
        (crossed_even, (10, 10), (10, 10)),
        (direct_odd, (11, 10), (10, 10)),
        (crossed_odd, (10, 11), (10, 11)),
    ],
)
def test_conferencing_takes_at_most_one_link_level_for_each_stream(family, rates, links):
    corner = family(10)
    assert (corner.rates, (corner.gains["k12"], corner.gains["k21"])) == (rates, links)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_scheme_fails_if_one_level_in_the_middle_is_silent(family):
    corner = family(10)
    del corner.send[level("X1", 5)]
    assert "decode" in corner.check().faults[0]


def test_the_hardest_corner_up_to_8_has_a_scheme():
    """The search meets this scheme of 19 streams only with a lucky seed, so it is stored."""
    path = Path(__file__).with_name("butterfly-hard-corner.json")
    scheme = infobounds.load_scheme("irc-feedback", path)
    assert infobounds.check_code("irc-feedback", path).valid
    assert scheme.rates == (7, Fraction(5, 2))
    assert infobounds.simulate([(scheme, 4)]).errors == 0
