# Every target sets up .venv first. ARGS go to the command: make reports ARGS="--market my/market"
SUPPORTED := -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15))'
CANDIDATES := python3 python3.14 python3.13 python3.12 python3.11 python
PYTHON ?= $(shell for name in $(CANDIDATES); do $$name $(SUPPORTED) 2>/dev/null && echo $$name && break; done)
BIN := .venv/bin
READY := .venv/.ready
# A pack starts a process for each notebook, and each would compile the library again.
unexport PYTHONDONTWRITEBYTECODE
ONE_THREAD := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
TESTS := -m pytest -n auto --dist loadfile --no-loadscope-reorder --durations=5

# A virtual environment in $(1), unless it already holds one with a supported Python.
define environment
	@{ test -x $(1)/bin/pip && $(1)/bin/python $(SUPPORTED) 2>/dev/null; } || { \
		$(or $(PYTHON),false) $(SUPPORTED) 2>/dev/null || { \
			echo "ficcmodel needs Python 3.11 to 3.14. Install one of those, and name it if it is not on the PATH:" \
				"make PYTHON=/path/to/python3.13" >&2; exit 1; }; \
		$(PYTHON) -m venv --clear $(1); }
endef

.PHONY: reports test test-oldest mutants lint lab bench sample setup

reports: $(READY)
	$(BIN)/ficcmodel report $(ARGS)

test: $(READY)
	$(ONE_THREAD) $(BIN)/python $(TESTS) $(ARGS)

# The tests on the lowest version that pyproject.toml allows of each dependency. Those have wheels for Python 3.11.
test-oldest:
	$(call environment,build/oldest)
	sed -n 's/^    "\([a-z0-9-]*\)>=\(.*\)",$$/\1==\2/p' pyproject.toml > build/oldest/bounds.txt
	build/oldest/bin/python -m pip install --quiet --constraint build/oldest/bounds.txt --editable ".[dev]"
	$(ONE_THREAD) build/oldest/bin/python $(TESTS) $(ARGS)

# Slow, so outside CI: make mutants ARGS="ficcmodel/deposits/gsd --sample 100 --seed 1 --minutes 10"
mutants: $(READY)
	$(ONE_THREAD) $(BIN)/python -m tests.mutants $(ARGS)

# Plants defects for the validation to find: make detection ARGS="--division nscc --seeds 5"
detection: $(READY)
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.detection $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lab: $(READY)
	$(BIN)/jupyter lab notebooks

bench: $(READY)
	$(BIN)/python -m benchmarks $(ARGS)

# MARKET holds only public Treasury data, such as `ficcmodel fetch` writes: no vendor prices go in the sample.
sample: $(READY)
	$(if $(MARKET),,$(error Name the folder of Treasury data: make sample MARKET=market))
	rm -rf build/sample
	$(BIN)/ficcmodel report committee --market "$(MARKET)" --division gsd --as-of 2023-12-29 --out build/sample
	cp build/sample/committee.pdf reports/sample.pdf
	pdftoppm -r 80 -l 3 -png reports/sample.pdf build/sample/page
	$(BIN)/python docs/make_picture.py build/sample/page-*.png

setup: $(READY)

$(READY): pyproject.toml constraints.txt
	$(call environment,.venv)
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@
