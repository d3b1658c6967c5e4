PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable

.PHONY: demo install test lint bench bench-solvers reproduce

demo: install
	$(BIN)/precast run configs/quick.yaml

install: .venv/.installed

test: .venv/.installed-dev
	$(BIN)/pytest --quiet --numprocesses auto --maxprocesses 4

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: install
	$(BIN)/python benchmarks/kernels.py
	$(BIN)/python benchmarks/commands.py
	$(BIN)/python benchmarks/runner.py

bench-solvers: .venv/.installed-dev
	$(BIN)/python benchmarks/solvers.py

reproduce: .venv/.installed-dev
	@echo "The full protocol. Ctrl-C stops it, and 'make reproduce' goes on from there."
	@for config in table3 table4 solvers; do $(BIN)/precast run $$config --dry-run || exit; done
	$(BIN)/precast run table3
	$(BIN)/precast run table4
	$(BIN)/precast run solvers

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) .
	@touch $@

.venv/.installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) '.[dev,cluster,cpsat]'
	@touch .venv/.installed $@
