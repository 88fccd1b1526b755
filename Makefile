PYTHON ?= python3
BIN := .venv/bin
FLOORS := .venv-floors
FUZZ_CASES ?= 5000
FUZZ_SEED ?= 0

.PHONY: verify test lint fuzz bench floors

verify: .venv/.runtime
	$(BIN)/infobounds verify bfn --max 8

test: .venv/.dev
	$(BIN)/pytest -q -n auto

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

fuzz: .venv/.dev
	FUZZ_CASES=$(FUZZ_CASES) FUZZ_SEED=$(FUZZ_SEED) $(BIN)/pytest -q -n auto \
		tests/reading/test_fuzz.py tests/reading/test_mangled_input.py

bench: .venv/.bench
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
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
