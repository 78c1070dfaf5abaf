PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint docs notebooks bench

demo: .venv/.has-base
	$(BIN)/mixbounds check --n 2000 --eps 0.25 --tau 2
	@echo
	$(BIN)/mixbounds power --n 1000 --eps 0.001 --tau 2:8:2 --method simulate

test: .venv/.has-test
	$(BIN)/python -m pytest -q -n auto

lint: .venv/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.has-base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -e .
	@touch $@

.venv/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -e ".[$*]"
	@touch $@
