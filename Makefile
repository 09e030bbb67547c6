PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
INSTALLED := .venv/.installed
DEVELOP := .venv/.develop
MODULES := workflow,control,metabolism,carveme,learning,paper
PIP := $(BIN)/python -m pip install --quiet --constraint envs/constraints.txt

.PHONY: all setup test lint unit pins

# ARGS go to Snakemake, as in: make ARGS="--config scale=paper"
all: $(INSTALLED)
	$(BIN)/snakemake --cores $(CORES) $(ARGS)

setup: $(INSTALLED)

$(INSTALLED): pyproject.toml envs/constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(PIP) --editable '.[$(MODULES)]'
	touch $@

$(DEVELOP): $(INSTALLED)
	$(PIP) --editable '.[$(MODULES),microscopes,cuda,dev]'
	touch $@

lint: $(DEVELOP)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint
	$(BIN)/mypy

unit: $(DEVELOP)
	$(BIN)/pytest -n auto -m 'not slow'

test: lint
	$(BIN)/pytest -n auto

pins: $(DEVELOP)
	$(BIN)/python scripts/maintenance/pin.py
