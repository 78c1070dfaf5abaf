PYTHON ?= python3
BIN := .venv/bin
# The matrices are small, so BLAS threads cost more than they save.
export OPENBLAS_NUM_THREADS ?= 1

.PHONY: demo test lint docs notebooks bench sweeps

demo: .venv/.has-base
	$(BIN)/mixbounds check --n 2000 --eps 0.25 --tau 2
	@echo
	$(BIN)/mixbounds power --n 1000 --eps 0.001 --tau 2:8:2 --method simulate

test: .venv/.has-test
	$(BIN)/python -m pytest -q -n auto --dist worksteal

lint: .venv/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/.has-docs
	$(BIN)/python docs/generate_proofs.py
	$(BIN)/python docs/generate_reference.py
	$(BIN)/mkdocs build --strict

notebooks: .venv/.has-notebooks
	$(BIN)/jupyter lab notebooks

bench: .venv/.has-test
	for line in engines.py commands.py "certificates.py times" floor.py "rivals.py speed" \
		reading.py many_samples.py serving.py; do $(BIN)/python benchmarks/$$line || exit; done

sweeps: .venv/.has-sweeps
	for line in accuracy.py "certificates.py ratios" "rivals.py maxima coverage" searches.py sawtooth.py \
		classes.py scipy_densities.py checker.py arguments.py second_solver.py proofs.py fuzz.py \
		rounding.py two_checkers.py; do $(BIN)/python benchmarks/$$line || exit; done

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.has-base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -e .
	@touch $@

.venv/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -e ".[$*]"
	@touch $@
