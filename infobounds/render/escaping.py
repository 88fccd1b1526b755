"""Keeping users' text as text."""

from __future__ import annotations


def printable(text: str) -> str:
    """One line in which a user's text cannot move the cursor or change the colours."""
    return "".join(c if c.isprintable() or c in "\t\u00a0" else repr(c)[1:-1] for c in text)
