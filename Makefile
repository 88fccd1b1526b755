PYTHON ?= python3
BIN := .venv/bin
FLOORS := .venv-floors
FUZZ_CASES ?= 5000
FUZZ_SEED ?= 0

# Modules are compiled as they are first imported, and must be kept: many tests start a process.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: theorem verify test lint docs gallery typeset fuzz bench floors

theorem: .venv/.runtime
	$(BIN)/infobounds capacity bfn --all-gains

verify: .venv/.runtime
	$(BIN)/infobounds verify bfn --max 8

test: .venv/.dev
	$(BIN)/pytest -q -n auto

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/.dev
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --doctree-dir build/doctrees docs build/site

gallery: .venv/.dev
	$(BIN)/python docs/gallery.py
	$(BIN)/python docs/diagrams.py

typeset: .venv/.dev
	$(BIN)/python -m tests.present.typesetting

fuzz: .venv/.dev
	FUZZ_CASES=$(FUZZ_CASES) FUZZ_SEED=$(FUZZ_SEED) $(BIN)/pytest -q -n auto \
		tests/reading/test_fuzz.py tests/reading/test_mangled_input.py

bench: .venv/.bench
	$(BIN)/python -m compileall -q infobounds ldmodels  # as pip does for an installed copy
	$(BIN)/python -m benchmarks

floors:
	$(PYTHON) -m venv --clear $(FLOORS)
	$(FLOORS)/bin/python tests/floors.py pins > $(FLOORS)/pins.txt
	$(FLOORS)/bin/python -m pip install --quiet --no-compile --requirement $(FLOORS)/pins.txt .
	$(FLOORS)/bin/python tests/floors.py run

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.runtime: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.dev .venv/.bench: .venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --editable ".[$*]"
	touch $@
