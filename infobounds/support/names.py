"""Short names for things that have none."""


def lettered(index: int, alphabet: str) -> str:
    """A, B, ..., Z, AA, AB, ..."""
    rest, last = divmod(index, len(alphabet))
    return (lettered(rest - 1, alphabet) if rest else "") + alphabet[last]
