"""A program written against any release keeps working, so nothing leaves surface.txt."""

import infobounds
from tests.helpers import surface


def test_nothing_public_has_gone():
    assert len(surface.stored()) > 900
    assert sorted(surface.stored() - surface.surface()) == []


def test_a_name_that_is_dropped_would_be_missed(monkeypatch):
    monkeypatch.setattr(infobounds, "__all__", [n for n in infobounds.__all__ if n != "verify"])
    missed = surface.stored() - set(surface.python_surface())
    assert {"infobounds.verify", "infobounds.verify(max)"} <= missed
