"""The one term of the butterfly's fourteenth face that is a rank, with no code of the package."""


def paid_starts(n10, n20, n23, n03, n14, n04):
    """min(H(top(X2, n23) | Y0,Y3,Y4), H(top(X1, n14) | Y0,Y3,Y4)), by ranks over GF(2)."""
    width = max(n10, n20, n23, n03, n14, n04)

    def top(sender, gain):
        """The levels as they arrive, from the floor up, each a bit."""
        return [1 << sender * width + gain - height for height in range(1, gain + 1)]

    def added(one, other):
        return [a ^ b for a, b in zip(one + [0] * len(other), other + [0] * len(one))]

    heard = added(top(0, n10), top(1, n20))
    heard += added(top(1, n23), top(2, n03)) + added(top(0, n14), top(2, n04))
    return min(_rank(heard + top(1, n23)), _rank(heard + top(0, n14))) - _rank(heard)


def _rank(rows):
    basis = []
    for row in rows:
        for other in basis:
            row = min(row, row ^ other)
        if row:
            basis.append(row)
    return len(basis)
