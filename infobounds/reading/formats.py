"""The format number that every stored file carries."""

from __future__ import annotations

from infobounds.maths.expressions.exact import read_number
from infobounds.support import fields
from infobounds.support.errors import Place, quoted


def require_format(document: object, newest: int, place: Place) -> None:
    """Refuse a later format by its number, before its unknown keys can confuse the reader."""
    version = fields.table(document, place).get("format", 1)
    number = read_number(version, place / "format")
    if number.denominator != 1 or number < 1:
        raise (place / "format").error(f"expected a format number, not {quoted(version)}")
    if number > newest:
        cause = f"format {number} needs a later infobounds; this one reads format {newest}"
        raise (place / "format").error(cause)
