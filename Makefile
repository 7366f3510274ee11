PYTHON ?= python3
BIN := .venv/bin

.PHONY: setup book test lint check refresh lab bench

setup: .venv/installed

book: setup
	$(BIN)/solvencia book

test: setup
	$(BIN)/pytest

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

check: setup
	$(BIN)/solvencia check

refresh: setup
	$(BIN)/solvencia refresh
	$(BIN)/python docs/generate.py

lab: setup
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[lab]'
	$(BIN)/jupyter lab chapters

bench: setup .venv-peers/installed
	PYTHONPATH=tests .venv-peers/bin/python benchmarks/peers.py
	$(BIN)/python benchmarks/commands.py

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

.venv-peers/installed: benchmarks/requirements.txt
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/pip install --quiet --requirement $< --editable .
	touch $@
