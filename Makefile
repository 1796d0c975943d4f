# Each target sets up what it needs, in .venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test floors lint bench

demo: .venv/.core
	$(BIN)/engine evaluate hildebrand-method-1 --monte-carlo

test: .venv/.extra-test
	$(BIN)/pytest --numprocesses=auto --maxprocesses=4

# The commands and contracts again, with the oldest version that each dependency may have.
floors:
	$(PYTHON) -m venv .venv/floors
	.venv/floors/bin/pip install --quiet --editable . hypothesis pytest pytest-xdist \
		$$(sed -n '/^dependencies/,/^]/s/ *"\(.*\)>=\(.*\)",/\1==\2/p' pyproject.toml)
	.venv/floors/bin/pytest --numprocesses=auto --maxprocesses=4 -W ignore::DeprecationWarning \
		tests/commands tests/contracts tests/jobs/test_upkeep.py

lint: .venv/.extra-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.extra-bench
	$(BIN)/python -m benchmarks

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/.core: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/.extra-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[$*]"
	touch $@
