PYTHON ?= python3
# Debian's SageMath, for `make test-debian`.
SAGE ?= /usr/bin/sage
VENV := .venv
BIN := $(CURDIR)/$(VENV)/bin
READY := $(VENV)/ready
DOCUMENTS := README.rst $(wildcard docs/*.rst)
IN_VENV := PATH="$(BIN):$$PATH"

.PHONY: run test lint test-long test-install test-debian bench docs notebooks clean

run: $(READY)
	$(IN_VENV) sage-vahlen dafc quaternion:-1,-3

$(READY): pyproject.toml setup.py $(shell find sage_vahlen -name '*.pyx' -o -name '*.pxd' -o -name '*.hpp')
	test -x $(BIN)/python || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --editable '.[passagemath,test]'
	touch $@

lint: $(READY)
	$(IN_VENV) ruff check .
	$(IN_VENV) ruff format --check .
	$(IN_VENV) mypy

test: $(READY)
	$(MAKE) --jobs 2 lint docs
	$(IN_VENV) sage -t --nthreads 2 --warn-long 60 sage_vahlen $(DOCUMENTS)
	$(IN_VENV) pytest --numprocesses 2 --dist worksteal

test-long: $(READY)
	$(IN_VENV) pytest -m long --numprocesses 2 --dist worksteal

test-install: $(READY)
	$(IN_VENV) pytest -m long tests/test_installation.py

test-debian:
	SAGE="$(SAGE)" bash .ci/debian

bench: $(READY)
	$(IN_VENV) python benchmarks/run.py $(SECTIONS)

docs: $(READY)
	$(IN_VENV) sphinx-build -q -W --keep-going docs docs/_build/html

notebooks: $(READY)
	$(IN_VENV) python notebooks/refresh.py

clean:
	rm -rf build dist docs/_build *.egg-info $(READY)
	find sage_vahlen -name '*.so' -delete
