# Every target installs what it needs into .venv first.

PYTHON ?= python3
# Flags for `sidm serve`, as in: make run ARGS="--port 8000 --no-browser"
ARGS ?=
# The pins are tested up to Python 3.13; a later Python may need later releases.
PINS ?= $(shell $(BIN)/python -c 'import sys; print("constraints.txt" * (sys.version_info < (3, 14)))')

BIN := .venv/bin
INSTALL = $(BIN)/python -m pip install --disable-pip-version-check --quiet $(PINS:%=--constraint %)
BENCHMARKS := $(subst /,.,$(basename $(sort $(wildcard tests/benchmarks/bench_*.py))))

.PHONY: run test lint bench walk tables chromium
.NOTPARALLEL:

run: .venv/installed
	$(BIN)/sidm serve $(ARGS)

# Compiled first, so that the workers share the result. A browser and its server need both cores.
test: lint chromium
	$(BIN)/python -c "import sidm_model; sidm_model.warm_up()"
	$(BIN)/python -m pytest --numprocesses 2 --ignore tests/browser
	$(BIN)/python -m pytest tests/browser

lint: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

bench: .venv/installed-bench chromium
	@status=0; for module in $(BENCHMARKS); do $(BIN)/python -m $$module || status=1; done; \
	exit $$status

walk: chromium
	$(BIN)/python -m tests.walk $(ARGS)

tables: .venv/installed
	$(BIN)/python -m sidm_model.tables.build
	$(BIN)/python -m sidm_model.relic.coupling_table

chromium: .venv/installed-test
	@sh .ci/install-chromium $(BIN)/python

# pip, not python, marks a finished environment: a failed `venv` leaves the latter behind.
$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || { \
	echo "Python 3.11 or later is needed. Name one, as in: make run PYTHON=python3.12" >&2; exit 1; }
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing into .venv; the first time takes a minute or two."
	$(INSTALL) --editable .
	@touch $@

.venv/installed-%: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing the $* tools into .venv; the first time takes a minute or two."
	$(INSTALL) --editable ".[$*]"
	@touch $@ .venv/installed
