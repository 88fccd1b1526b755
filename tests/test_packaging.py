import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests import floors

ROOT = Path(__file__).parents[1]


def run(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_copy_runs_the_main_job(tmp_path, route):
    source, site = tmp_path / "source", tmp_path / "site"
    for name in ("infobounds", "ldmodels"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    pip, offline = (
        (sys.executable, "-m", "pip"),
        ("--no-deps", "--no-build-isolation", "--no-index"),
    )
    if route == "wheel":
        run(*pip, "wheel", *offline, "--wheel-dir", tmp_path, source)
        (package,) = tmp_path.glob("*.whl")
    else:
        if not shutil.which("git"):
            pytest.skip("git is not installed")
        identity = "-c", "user.name=test", "-c", "user.email=test@example.invalid"
        for step in (["init"], ["add", "."], ["commit", "-m", "source"]):
            run("git", *identity, *step, cwd=source)
        package = f"git+{source.as_uri()}"
    run(*pip, "install", *offline, "--target", site, package)
    installed = {"cwd": site.parent, "env": os.environ | {"PYTHONPATH": str(site)}}
    assert str(site) in run(
        sys.executable, "-c", "import ldmodels; print(ldmodels.__file__)", **installed
    )
    program = site / "bin" / "infobounds"
    assert (
        json.loads(run(program, "verify", "bfn", "--max", "8", "--json", **installed))["equal"]
        == 6561
    )
    assert "Wrote" in run(program, "new", **installed)


def test_the_main_job_imports_no_heavy_library():
    script = "import sys, infobounds as i; i.verify(i.load('bfn'), max=1); print(*sys.modules)"
    heavy = {"cvxpy", "dit", "flint", "highspy", "matplotlib", "pyarrow", "scipy", "z3"}
    assert not heavy.intersection(run(sys.executable, "-c", script).split())


def test_make_floors_runs_every_command_and_engine():
    assert floors.never_run() == []
    fewer = [run for run in floors.RUNS if not {"gain", "cvxpy"} & set(run[0].split())]
    assert floors.never_run(fewer) == ["bfn gain", "cvxpy"]


def test_every_dependency_has_a_floor(tmp_path):
    assert any(pin.startswith("psutil==") for pin in floors.pins())
    project = tmp_path / "pyproject.toml"
    project.write_text('project.dependencies = ["a>=1.2,<3", "b>=1.8.dev7"]')
    assert list(floors.pins(project)) == ["a==1.2", "b==1.8.dev7"]
    project.write_text('project.dependencies = ["a"]')
    with pytest.raises(SystemExit, match="NAME>=VERSION"):
        list(floors.pins(project))
