"""Each public function and class explains its arguments, and has an example that runs."""

import doctest
import inspect
import re
from pathlib import Path

import pytest

import infobounds
import ldmodels

PUBLIC = {
    f"{package.__name__}.{name}": value
    for package in (infobounds, ldmodels)
    for name in package.__all__
    if callable(value := getattr(package, name))
}


def failures(text, name):
    names = {"infobounds": infobounds, "ldmodels": ldmodels}
    test = doctest.DocTestParser().get_doctest(text, names, name, None, 0)
    failed = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test).failed
    shows_result = any(example.want for example in test.examples)
    assert shows_result or any(Path().iterdir()), "no example shows a result or writes a file"
    return failed


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert failures(PUBLIC[name].__doc__, name) == 0


def test_a_wrong_example_would_fail():
    assert failures(">>> infobounds.load('relay').rates\n('R1',)", "wrong") == 1


@pytest.mark.parametrize("name", [name for name, each in PUBLIC.items() if inspect.isroutine(each)])
def test_every_argument_is_explained(name):
    listed = re.findall(r"^    ([\w, *]+): ", inspect.getdoc(PUBLIC[name]), re.MULTILINE)
    explained = set(re.findall(r"\w+", " ".join(listed)))
    assert set(inspect.signature(PUBLIC[name]).parameters) <= explained
