"""Commented network files to start from."""

from __future__ import annotations

from importlib.resources import files

from infobounds.support import fields
from infobounds.support.errors import Place


def starter_file(model: str = "linear") -> str:
    """The text of a working network file of the "linear" or the "discrete" model.

    Args:
        model: "linear" or "discrete".

    Examples:
        >>> from pathlib import Path
        >>> _ = Path("mine.toml").write_text(infobounds.starter_file("discrete"))
        >>> infobounds.load("mine.toml").model
        'discrete'
    """
    fields.choice(model, Place(), "model", ("linear", "discrete"))
    return (files("infobounds.reading") / "starters" / f"{model}.toml").read_text(encoding="utf-8")
