# `make verify` and `make test` build their own environment in .venv.
PYTHON ?= python3
BIN := .venv/bin
SUDO := $(shell [ "$$(id -u)" = 0 ] || echo sudo)
LIBRARIES := libglu1-mesa libgl1 libegl1 libosmesa6 libxrender1 libxcursor1 libxft2 libxinerama1 libgomp1
# One case of each kind of element, which the solver in scikit-fem's forms must reproduce.
TWINS := compensator-roller compensator-ball tooth-k1 vm63
# Tests solve in their own process, so it gets the settings of the allocator that a worker has.
KEEP_PAGES := MALLOC_MMAP_THRESHOLD_=2000000000 MALLOC_TRIM_THRESHOLD_=1000000000 MALLOC_TOP_PAD_=64000000 NUMPY_MADVISE_HUGEPAGE=0
PYTEST := $(KEEP_PAGES) $(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

.PHONY: verify test test-long lint libraries bytecode

verify: libraries bytecode
	$(BIN)/stressproof run $(CASES)
	$(if $(CASES),,$(BIN)/stressproof run $(TWINS) --solver scikit-fem --no-figures --out results/scikit-fem)

test: libraries bytecode
	$(PYTEST) -m "not long"

test-long: libraries bytecode
	$(PYTEST) -m long

lint: .venv/ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# If the libraries cannot be installed here, `doctor` names what is missing, and the run goes on.
libraries: .venv/ready
	@$(BIN)/stressproof doctor >/dev/null || { \
	  command -v apt-get >/dev/null && $(SUDO) apt-get update -qq && $(SUDO) apt-get install -y -qq $(LIBRARIES); \
	  $(BIN)/stressproof doctor || true; }

# Where PYTHONDONTWRITEBYTECODE is set, each worker would compile the source again.
bytecode: .venv/ready
	@$(BIN)/python -m compileall -q analytic cases fe geometry stressproof

.venv/ready: pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -c requirements.txt -e '.[dev]'
	touch $@
