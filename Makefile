PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python .ci/install.py
TOO_OLD := precast needs Python 3.11 or later, and $(PYTHON) is older. Name a newer one, like: make demo PYTHON=python3.13
# pip would compile on one core, and the libraries' own tests too. Like pip, this passes over a file that fails.
COMPILE := $(BIN)/python -m compileall -qq -j0 -x /tests/ .venv/lib || true
PYTEST_OPTIONS ?= --quiet --numprocesses auto --maxprocesses 4 --dist worksteal
# Other people's benchmarks are not part of this project. PUBLIC is a folder with a folder for each set.
PUBLIC ?= ../shared/public
LARGE ?= $(wildcard $(PUBLIC)/large/reference.csv)
TARDINESS ?= $(wildcard $(PUBLIC)/tardiness/reference.csv)
OTHER_SETS ?= $(wildcard $(PUBLIC)/factories/reference.csv $(PUBLIC)/setups/reference.csv)
PROGRAM ?= $(wildcard $(PUBLIC)/../tools/tardiness_annealer.cpp)
REFERENCES := $(BIN)/python benchmarks/references.py --seeds 4
NO_SETS := For other people's books, set PUBLIC to their folder: see docs/solvers.md.

.PHONY: demo install test test-quick test-kernels test-lowest lint bench bench-solvers reproduce reproduce-timed

demo: install
	$(BIN)/precast run configs/quick.yaml

install: .venv/.installed

# The tests start hundreds of processes. Where Python may not write bytecode, each would compile the source anew.
test: .venv/.installed-dev
	@$(BIN)/python -m compileall -q precast_cli
	$(BIN)/pytest $(PYTEST_OPTIONS)

test-quick: .venv/.installed-dev
	@$(BIN)/python -m compileall -q precast_cli
	$(BIN)/pytest $(PYTEST_OPTIONS) -m "not slow"

# The engine's tests with Numba's own compiler and with every index checked.
test-kernels: .venv/.installed-dev
	PRECAST_STOCK_NUMBA=1 NUMBA_BOUNDSCHECK=1 $(BIN)/pytest --quiet -m "not slow" tests/engine/test_general.py tests/engine/test_simd.py

# All the tests, with each library at the floor that pyproject.toml gives it.
test-lowest: .venv-lowest/.installed
	.venv-lowest/bin/pytest $(PYTEST_OPTIONS)

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.installed-dev
	$(BIN)/python benchmarks/kernels.py
	$(BIN)/python benchmarks/commands.py
	$(BIN)/python benchmarks/due_dates.py
	$(BIN)/python benchmarks/reading.py
	$(BIN)/python benchmarks/awkward_files.py
	$(BIN)/python benchmarks/runner.py
	$(BIN)/python benchmarks/week.py
	$(BIN)/python benchmarks/what_if.py
	$(BIN)/python benchmarks/events.py
	$(BIN)/python benchmarks/budgets.py
	$(BIN)/python benchmarks/limits.py

bench-solvers: .venv/.installed-dev
	$(BIN)/python benchmarks/plants.py
	$(if $(TARDINESS),$(REFERENCES) $(TARDINESS) $(addprefix --program ,$(PROGRAM)),@echo "$(NO_SETS)")
	@for set in $(LARGE) $(OTHER_SETS); do $(REFERENCES) $$set || exit; done
	$(BIN)/python benchmarks/unlike.py
	$(BIN)/python benchmarks/large.py
	$(BIN)/python benchmarks/proofs.py
	$(BIN)/python benchmarks/solvers.py --scales 0.1
	$(BIN)/python benchmarks/features.py
	$(BIN)/python benchmarks/tuning.py

# These studies count evaluations, so they give the published numbers on any machine, except those of AUTO.
reproduce: STUDIES := table4-evaluations readings sensitivity factories events
reproduce: .venv/.installed

# The article's protocol, in which each run has a time limit.
reproduce-timed: STUDIES := table3 table4 solvers
reproduce-timed: .venv/.installed-dev

reproduce reproduce-timed:
	@echo "Ctrl-C stops the studies, and 'make $@' goes on from there."
	@for config in $(STUDIES); do $(BIN)/precast run $$config --dry-run || exit; done
	@for config in $(STUDIES); do $(BIN)/precast run $$config || exit; done

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit(sys.argv[1])' "$(TOO_OLD)"
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL)
	@$(COMPILE)
	@touch $@

.venv/.installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) dev cluster cpsat
	@$(COMPILE)
	@touch .venv/.installed $@

.venv-lowest/.installed: pyproject.toml
	$(PYTHON) -m venv --clear .venv-lowest
	sed -nE '/^\[project\]/,/^\[project.scripts\]/s/.*"([a-z0-9-]+)(\[[a-z]+\])?>=([0-9.]+).*/\1==\3/p' $< >.venv-lowest/floors.txt
	.venv-lowest/bin/python -m pip install --quiet --disable-pip-version-check \
		--constraint .venv-lowest/floors.txt --editable '.[dev,cluster,cpsat]'
	@touch $@
