PYTHON ?= python3
BIN := .venv/bin

.PHONY: solve test lint benchmark paper

solve: .venv/with-core
	$(BIN)/hybridopt solve models/paper.toml

test: .venv/with-test
	$(BIN)/python -m pytest -n 2

lint: .venv/with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

paper: .venv/with-core
	for study in models/study-table*.toml; do \
	  $(BIN)/hybridopt study $$study --out results/$$(basename $$study .toml) || exit; \
	done

benchmark: .venv/with-benchmark
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

extras-test := [test,fit,dask]
extras-lint := [lint,test,fit,dask]
extras-benchmark := [benchmark,fit,dask]

.venv/with-%: setup.cfg | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".$(extras-$*)"
	touch $@
