PYTHON ?= python3
BIN := .venv/bin

.PHONY: solve test quick coverage lint hooks docs refresh-docs pictures benchmark paper

solve: .venv/with-core
	$(BIN)/hybridopt solve models/paper.toml

test: .venv/with-test
	$(BIN)/python -m pytest -n 2 --dist worksteal

# About a minute, with no kernel to compile.
quick: .venv/with-test
	$(BIN)/python -m pytest -n 2 --dist worksteal -m "not slow"

# All tests. It fails if they reach fewer lines than `fail_under` in pyproject.toml asks.
coverage: .venv/with-test
	$(BIN)/python -m pytest -n 2 --dist worksteal --cov

lint: .venv/with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Run the checks of `lint` before every commit.
hooks: .venv/with-lint
	$(BIN)/pre-commit install

# The site, at build/docs/index.html. It is built afresh, so that no warning is missed.
docs: .venv/with-docs
	rm -rf build/docs
	$(BIN)/python -m sphinx --fail-on-warning --quiet docs build/docs

# Write the examples' real output into the pages.
refresh-docs: .venv/with-test
	REFRESH_DOCS=1 $(BIN)/python -m pytest -n 2 tests/test_docs.py -k examples

pictures: .venv/with-core
	$(BIN)/python docs/images/draw.py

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
extras-docs := [docs]
extras-all := [lint,docs,test,fit,dask]
extras-benchmark := [benchmark,fit,dask]

.venv/with-%: setup.cfg | $(BIN)/python
	$(BIN)/python -m pip install --quiet $(PIP_FLAGS) --editable ".$(extras-$*)"
	touch $@
