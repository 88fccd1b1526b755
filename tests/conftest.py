import gc
import json
import os
import sys
from dataclasses import dataclass

import pytest
from hypothesis import settings

import infobounds
from infobounds.cli.main import main

# As in the command. Without these, workers wait for each other's threads and collections.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(100_000)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    def assert_refused(self, *words):
        assert (self.code, self.out) == (2, "")
        for word in words:
            assert word in self.err


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Run the command in this process, in an empty folder. A crash fails the test."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["infobounds", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        outcome = Outcome(stop.value.code or 0, *capsys.readouterr())
        assert "Traceback" not in outcome.err
        return outcome

    return run


@pytest.fixture
def edited(tmp_path):
    """A copy of a bundled network's file with one piece of text replaced."""

    def write(name, old, new):
        text = infobounds.bundled_networks()[name].read_text()
        assert old in text
        path = tmp_path / "edited.toml"
        path.write_text(text.replace(old, new, 1), encoding="utf-8")
        return path

    return write
