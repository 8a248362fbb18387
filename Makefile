# Each target sets up the virtual environment it needs; only Python, make and a C compiler are assumed.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
CORE := setup.py pyproject.toml $(shell find src include -type f \( -name '*.p[yx][xdi]' -not -name '*.pyi' -o -name '*.[ch]' \) -not -path 'src/rollstat/include/*')

.PRECIOUS: $(VENV)/.group-%
.PHONY: demo check test lint docs bench dist sanitized sanitize fuzz clean

$(VENV)/.created:
	@$(PYTHON) -m venv $(VENV)
	@$(BIN)/python -m pip install --quiet "pip>=25.1"
	@touch $@

$(VENV)/.group-%: pyproject.toml $(VENV)/.created
	@$(BIN)/python tools/with_progress.py "Installing the $* packages" \
		$(BIN)/python -m pip install --group $*
	@touch $@

# Without isolation, only what has changed is compiled again.
$(VENV)/.built: $(CORE) $(VENV)/.group-compile
	@$(BIN)/python tools/with_progress.py "Compiling, which takes a few minutes the first time" \
		$(BIN)/python -m pip install --verbose --no-build-isolation --editable .
	@touch $@

$(VENV)/.installed: $(CORE) $(shell find src -name '*.py') $(VENV)/.created
	$(BIN)/python -m pip install --quiet .
	@touch $@

demo: $(VENV)/.built $(VENV)/.group-demo
	@$(BIN)/python examples/demo.py

# For an ordinary edit: a fixed sample of the tests, or with K=welch of those that match.
check: $(VENV)/.built $(VENV)/.group-test $(VENV)/.group-lint
	$(BIN)/ruff check .
	$(BIN)/python tools/check_parts.py
	$(BIN)/python tools/check_layers.py
	$(BIN)/python -m pytest -q -x -n auto --dist worksteal -m "not bulk" $(if $(K),-k "$(K)" --one-in 2,--one-in 25)

test: $(VENV)/.built $(VENV)/.group-test $(VENV)/.group-guides
	$(BIN)/python tools/test_each_path.py -n auto --dist worksteal

lint: $(VENV)/.built $(VENV)/.group-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(abspath $(BIN)):$$PATH" cython-lint $$(find src include/rollstat tests benchmarks -name '*.pyx' -o -name '*.px[di]')
	$(BIN)/mypy
	$(BIN)/python tools/check_parts.py
	$(BIN)/python tools/public_stubs.py --check
	$(BIN)/python tools/check_layers.py

docs: $(VENV)/.built $(VENV)/.group-docs
	rm -rf build/docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --jobs auto docs build/docs
	@echo "Open build/docs/index.html"

# Only from Python 3.12 does pip find the current screamer.
BENCH_PYTHON ?= $(firstword $(foreach each,$(PYTHON) python3.14 python3.13 python3.12,\
	$(shell $(each) -c 'import sys; sys.version_info >= (3, 12) and print(sys.executable)' 2>/dev/null)))
bench:
	@test -n "$(BENCH_PYTHON)" || { echo "make bench needs Python 3.12 or later, to meet the current peers; name one in BENCH_PYTHON=" >&2; exit 1; }
	@# Generated C depends on the version of NumPy, so this build has a folder of its own.
	@ROLLSTAT_BUILD_DIR=build/bench $(MAKE) --no-print-directory PYTHON=$(BENCH_PYTHON) VENV=.venv-bench .venv-bench/.built .venv-bench/.group-bench
	.venv-bench/bin/python -m benchmarks $(PARTS)

# The wheel is built from the sdist, which proves that the sdist is complete.
dist: $(VENV)/.group-dist
	rm -rf dist wheelhouse
	$(BIN)/python -m build
	PATH="$(abspath $(BIN)):$$PATH" auditwheel repair --strip dist/*.whl

SANITIZED = LD_PRELOAD="$$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libstdc++.so.6)" \
	ASAN_OPTIONS=detect_leaks=0:malloc_context_size=2 PYTHONMALLOC=malloc .venv-sanitize/bin/python
sanitized:
	ROLLSTAT_SANITIZE=1 ROLLSTAT_BUILD_DIR=build/sanitize $(MAKE) VENV=.venv-sanitize .venv-sanitize/.installed .venv-sanitize/.group-test

# A sanitizer writes its report straight to stderr and exits, so pytest must not capture that.
sanitize: sanitized
	$(SANITIZED) -m pytest -q --capture=sys -n auto --dist worksteal -m "not bulk" $(ARGS)

SECONDS ?= 300
fuzz: sanitized
	$(SANITIZED) tests/fuzzing.py $(SECONDS)

clean:
	rm -rf .venv* build dist docs/reference wheelhouse src/*.egg-info src/rollstat/include $$(find src -name '*.so')
