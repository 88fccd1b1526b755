"""Claims about a sum capacity."""

import pytest

import infobounds


def test_the_x_channel(cli):
    arguments = "verify", "x-channel", "--family", "genie", "--max", 5, "--weights", "1,1,1,1"
    result = cli(*arguments, "--json")
    assert (result.code, result.json["equal"], result.json["weights"]) == (0, 36, [[1] * 4])


@pytest.mark.parametrize(
    ("name", "claim", "weights", "verdict"),
    [
        ("bfn", "R1 + R2 <= 4", [[1, 1]], "equal"),
        ("bfn", "R1 + R2 <= 5", [[1, 1]], "looser"),
        ("bfn", "R1 + R2 <= 7/2", [[1, 1]], "unproven"),
        ("bfn", "R1 <= 2", [[1, 1]], "looser"),
        ("bfn", "R1 + R2 <= -1", [[1, 1]], "unproven"),
        ("bfn", "R1 + R2 <= 4 and R1 <= 1", [[1, 1], [1, 0], [0, 1]], "unproven"),
        ("adder-mac", "R1 + R2 <= log2(3)", [[1e-9, 1e-9]], "equal"),
        ("adder-mac", "R1 + R2 <= log2(3) + 1e-4", [[1e-9, 1e-9]], "looser"),
        ("adder-mac", "R1 + R2 <= log2(3) - 1e-4", [[1e9, 1e9]], "unproven"),
    ],
)
def test_only_the_extents_are_compared(name, claim, weights, verdict):
    result = infobounds.verify(infobounds.load(name).with_claim([claim]), weights=weights)
    assert getattr(result, verdict) == 1
