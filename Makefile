PYTHON ?= python3
CORES ?= all
SCALE ?= quick
BIN := .venv/bin
INSTALLED := .venv/.installed
DEVELOP := .venv/.develop
MODULES := workflow,control,metabolism,carveme,learning,paper
# Neighbouring tests share their fixtures and compiled kernels, so each worker takes a run of them.
PYTEST := $(BIN)/pytest -n auto --dist worksteal
PIP := $(BIN)/python -m pip install --quiet --constraint envs/constraints.txt
NO_SCALE = $(if $(filter command,$(origin SCALE)),$(error SCALE is for `make reference` and `make ledger`; use ARGS="--config scale=$(SCALE)"))

.PHONY: all audit setup test lint suite unit long-check install-check conda-check slurm-check pins reference ledger

# ARGS go to Snakemake, as in: make ARGS="--config scale=paper"
all: $(INSTALLED)
	$(NO_SCALE)
	$(BIN)/snakemake --cores $(CORES) --rerun-incomplete --keep-going $(ARGS)

audit: $(INSTALLED)
	$(NO_SCALE)
	$(BIN)/snakemake audit --cores 1 $(ARGS)

setup: $(INSTALLED)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

$(INSTALLED): pyproject.toml envs/constraints.txt | $(BIN)/pip
	$(PIP) --editable '.[$(MODULES)]'
	touch $@

$(DEVELOP): pyproject.toml envs/constraints.txt | $(BIN)/pip
	$(PIP) --editable '.[$(MODULES),microscopes,viewer,cuda,dev]'
	touch $(INSTALLED) $@

lint: $(DEVELOP)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint
	$(BIN)/mypy

unit: $(DEVELOP)
	$(PYTEST) -m 'not slow'

test: lint suite

suite: $(DEVELOP)
	$(PYTEST) -m 'not long'

long-check: $(DEVELOP)
	$(PYTEST) -m long

install-check: $(DEVELOP)
	$(BIN)/pytest -n 2 tests/repository/check_installs.py

conda-check: $(DEVELOP)
	$(BIN)/pytest tests/cluster/check_conda.py

slurm-check: $(DEVELOP)
	$(BIN)/pytest tests/cluster/check_slurm.py

# Store results/$(SCALE) as the reference of that scale.
reference: $(INSTALLED)
	$(BIN)/python scripts/maintenance/reference.py $(SCALE)

# Write that reference's ledger, macros and PDF again from its stored results.
ledger: $(INSTALLED)
	$(BIN)/python scripts/paper/rederive.py $(SCALE)

pins: $(DEVELOP)
	$(BIN)/python scripts/maintenance/pin.py
