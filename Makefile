# Each target sets up the virtual environment it needs; only Python, make and a C compiler are assumed.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
CORE := setup.py pyproject.toml $(wildcard src/rollstat/_core/*.p[yx][xd] include/rollstat/*.* include/rollstat/simd/*)

.PHONY: demo test lint bench clean

$(VENV)/.created:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet "pip>=25.1"
	touch $@

$(VENV)/.group-%: pyproject.toml $(VENV)/.created
	$(BIN)/python -m pip install --quiet --group $*
	touch $@

$(VENV)/.built: $(CORE) $(VENV)/.created
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

demo: $(VENV)/.built $(VENV)/.group-demo
	$(BIN)/python examples/demo.py

test: $(VENV)/.built $(VENV)/.group-test
	$(BIN)/python tools/test_each_path.py -n auto

lint: $(VENV)/.built $(VENV)/.group-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(abspath $(BIN)):$$PATH" cython-lint src/rollstat/_core/*.pyx src/rollstat/_core/*.pxd
	$(BIN)/mypy

bench: $(VENV)/.built $(VENV)/.group-bench
	$(BIN)/python -m benchmarks

clean:
	rm -rf .venv* build dist src/*.egg-info src/rollstat/include src/rollstat/_core/*.so
