PYTHON ?= python3
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: demo demo-neo4j test test-gpu soak sanitize installs lint typecheck bench build

demo: build
	$(BIN)/python examples/demo.py

demo-neo4j: build
	$(BIN)/python -m tools.demo_neo4j

test: build .venv/has-dev
	$(BIN)/pytest $(ARGS)

test-gpu: build .venv/has-dev .venv/has-gpu
	MOTIFPLUG_TEST_GPU=1 $(BIN)/pytest $(wildcard tests/motifs/sieve/test_gpu_*.py) $(ARGS)

soak: build .venv/has-dev
	$(BIN)/python -m tests.differential $(ARGS)

sanitize: build .venv/has-dev
	$(BIN)/python -m tools.sanitize $(ARGS)

installs: build .venv/has-dev
	$(BIN)/python -m tools.check_installs $(ARGS)

bench: build .venv/has-bench
	$(BIN)/python -m benchmarks $(ARGS)

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/cython-lint cysrc/*/*.pyx cysrc/*/*.pxd cysrc/*/*.pxi
	@$(AS_INSTALLED) && $(CURDIR)/$(BIN)/lint-imports --no-cache

# These tools ignore package-dir, so they check a copy laid out as the installed package.
AS_INSTALLED = tree=$$(mktemp -d) && trap 'rm -rf $$tree' EXIT && \
	cp -rp motifplug pyproject.toml $$tree/ && cp -rp adapters $$tree/motifplug/ && \
	cp -rp cysrc $$tree/motifplug/_native && cd $$tree

typecheck: .venv/has-dev
	@$(AS_INSTALLED) && $(CURDIR)/$(BIN)/mypy --cache-dir $(CURDIR)/.mypy_cache -p motifplug

build: .venv/installed
	$(BIN)/python setup.py --quiet build_ext --inplace

# pip would compile in a folder that it then deletes, so `build` compiles and keeps its work.
INSTALL := MOTIFPLUG_EXTENSIONS=none $(BIN)/pip install --quiet --no-build-isolation --editable

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet 'setuptools>=77' 'Cython>=3.1,<4'
	$(INSTALL) .
	touch $@

.venv/has-%: .venv/installed
	$(INSTALL) '.[$*]'
	touch $@
