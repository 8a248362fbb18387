# Each target sets up the virtual environment it needs; only Python, make and a C compiler are assumed.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
CORE := setup.py pyproject.toml $(shell find src include -type f \( -name '*.p[yx][xd]' -o -name '*.[ch]' \) -not -path 'src/rollstat/include/*')

.PRECIOUS: $(VENV)/.group-%
.PHONY: demo test lint bench dist sanitize clean

$(VENV)/.created:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet "pip>=25.1"
	touch $@

$(VENV)/.group-%: pyproject.toml $(VENV)/.created
	$(BIN)/python -m pip install --quiet --group $*
	touch $@

# Without isolation, only what has changed is compiled again.
$(VENV)/.built: $(CORE) $(VENV)/.group-compile
	$(BIN)/python -m pip install --quiet --no-build-isolation --editable .
	touch $@

$(VENV)/.installed: $(CORE) $(shell find src -name '*.py') $(VENV)/.created
	$(BIN)/python -m pip install --quiet .
	touch $@

demo: $(VENV)/.built $(VENV)/.group-demo
	$(BIN)/python examples/demo.py

test: $(VENV)/.built $(VENV)/.group-test
	$(BIN)/python tools/test_each_path.py -n auto

lint: $(VENV)/.built $(VENV)/.group-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(abspath $(BIN)):$$PATH" cython-lint $$(find src include/rollstat tests benchmarks -name '*.pyx' -o -name '*.pxd')
	$(BIN)/mypy
	$(BIN)/python tools/check_layers.py

bench: $(VENV)/.built $(VENV)/.group-bench
	$(BIN)/python -m benchmarks $(PARTS)

# The wheel is built from the sdist, which proves that the sdist is complete.
dist: $(VENV)/.group-dist
	rm -rf dist wheelhouse
	$(BIN)/python -m build
	PATH="$(abspath $(BIN)):$$PATH" auditwheel repair --strip dist/*.whl

sanitize: VENV = .venv-sanitize
sanitize:
	ROLLSTAT_SANITIZE=1 ROLLSTAT_BUILD_DIR=build/sanitize $(MAKE) VENV=$(VENV) $(VENV)/.installed $(VENV)/.group-test
	LD_PRELOAD="$$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libstdc++.so.6)" \
		ASAN_OPTIONS=detect_leaks=0 PYTHONMALLOC=malloc $(VENV)/bin/python -m pytest -q -n auto

clean:
	rm -rf .venv* build dist wheelhouse src/*.egg-info src/rollstat/include $$(find src -name '*.so')
