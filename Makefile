PYTHON ?= python3
VENV ?= .venv
# The tests share up to four cores; "-n 0" runs them in one process.
PYTEST_FLAGS ?= -n auto --maxprocesses 4
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --editable

.PHONY: demo papers gpu-benchmark test test-checked lint packages kernels clean

demo: kernels
	$(BIN)/circuitsat pipeline bench_circuits/bmc.aag --expect sat

# Each paper's main experiment. The tables and plots go to build/papers.
papers: kernels
	$(INSTALL) '.[plot]'
	$(BIN)/python -m tools.papers

# For the owner of an NVIDIA GPU. With any other JAX plug-in, run the last line yourself.
gpu-benchmark: kernels
	$(INSTALL) '.[cuda]'
	$(BIN)/python -m tools.micro.accelerator

test: $(VENV)/dev
	$(BIN)/python -m pytest -q $(PYTEST_FLAGS)

# The tests on kernels that check every array index. The next other target rebuilds the fast ones.
test-checked: $(VENV)/dev
	CIRCUITSAT_CHECKED=1 $(BIN)/python -m pytest -q $(PYTEST_FLAGS)

lint: $(VENV)/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# Builds the sdist, and from it the wheel; then tries the wheel and a git URL outside the checkout.
packages: $(VENV)/dev
	rm -rf dist
	$(BIN)/python -m build
	CIRCUITSAT_DIST=dist $(BIN)/python -m pytest -q tests/flows/test_packaging.py

# Recompiles the kernels whose sources have changed.
kernels: $(VENV)/installed
	$(BIN)/python setup.py --quiet build_ext --inplace
	$(BIN)/python -m compileall -q circuitsat

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) '.[build]'
	touch $@

# The extras and the test tools, which the demo does without.
$(VENV)/dev: $(VENV)/installed
	$(INSTALL) '.[dev]'
	touch $@

clean:
	rm -rf $(VENV) build dist *.egg-info
	find circuitsat -name '*.so' -delete
