PYTHON ?= python3
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: demo demo-neo4j test lint typecheck bench build

demo: build
	$(BIN)/python examples/demo.py

demo-neo4j: build
	$(BIN)/python -m tools.demo_neo4j

test: build
	$(BIN)/pytest $(ARGS)

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/cython-lint cysrc/*.pyx cysrc/*.pxd

# mypy ignores package-dir, so it checks a copy laid out as the installed package.
typecheck:
	@tree=$$(mktemp -d) && trap 'rm -rf $$tree' EXIT && \
	cp -rp motifplug $$tree/ && cp -rp adapters $$tree/motifplug/ && \
	mkdir $$tree/motifplug/_native && cp -p cysrc/*.py cysrc/*.pyi $$tree/motifplug/_native/ && \
	cd $$tree && $(CURDIR)/$(BIN)/mypy --config-file $(CURDIR)/pyproject.toml \
		--cache-dir $(CURDIR)/.mypy_cache -p motifplug

bench: build
	$(BIN)/pip install --quiet --no-build-isolation --editable '.[bench]'
	$(BIN)/python -m benchmarks $(ARGS)

build: .venv/installed
	$(BIN)/python setup.py --quiet build_ext --inplace

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet 'setuptools>=77' 'Cython>=3.1,<4'
	$(BIN)/pip install --quiet --no-build-isolation --editable '.[dev]'
	touch $@
