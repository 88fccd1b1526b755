"""Commented network files to start from."""

from __future__ import annotations

from importlib.resources import files

from infobounds.support import fields
from infobounds.support.errors import Place


def starter_file(model: str = "linear") -> str:
    """The text of a working network file of the "linear" or the "discrete" model."""
    fields.choice(model, Place(), "model", ("linear", "discrete"))
    return (files("infobounds.reading") / "starters" / f"{model}.toml").read_text(encoding="utf-8")
