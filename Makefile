PYTHON ?= python3
# OpenSeesPy 3.8, which only the benchmark uses, needs Python 3.12.
PEER_PYTHON ?= python3.12
BIN := .venv/bin
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -rs -n auto --dist worksteal

.PHONY: demo install test test-slow lint pytest format wheel-check schema manual images bench clean

demo: .venv/installed
	$(BIN)/trussfe solve examples/two-bars.yaml

install: .venv/installed

# mypy uses one core, so the tests start beside it.
test: .venv/installed-dev
	$(MAKE) --no-print-directory -j2 lint pytest

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

# Under PYTHONDONTWRITEBYTECODE, every process that a test starts would compile the package again.
pytest: .venv/installed-dev
	$(BIN)/python -m compileall -q trussfe
	$(PYTEST) -m 'not slow'

test-slow: .venv/installed-dev
	$(BIN)/python -m compileall -q trussfe
	$(PYTEST) -m slow

format: .venv/installed-dev
	$(BIN)/ruff check --fix .
	$(BIN)/ruff format .

wheel-check:
	PYTHON=$(PYTHON) bash .ci/check-install

schema: .venv/installed
	$(BIN)/python -m trussfe.reading.tables.schema > schemas/model.schema.json
	$(BIN)/python -m trussfe.results.schema > schemas/solve.schema.json
	$(BIN)/python -m trussfe.output.sections_schema > schemas/sections.schema.json

manual: .venv/installed-dev
	$(BIN)/python -m tests.manual.generated

images: .venv/installed
	$(BIN)/trussfe plot examples/pratt-bridge.yaml -o docs/images/pratt-bridge.png
	$(BIN)/trussfe plot examples/mechanism.yaml --view mechanism -o docs/images/mechanism.png

bench: .venv/installed .venv-peers/installed
	$(BIN)/python -m compileall -q trussfe
	$(BIN)/python -m benchmarks $(PARTS)

clean:
	rm -rf .venv .venv-peers .mypy_cache .ruff_cache .pytest_cache

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	$(BIN)/python -m compileall -q trussfe
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch .venv/installed $@

.venv-peers/installed: benchmarks/peers/requirements.txt
	test -d .venv-peers || $(PEER_PYTHON) -m venv .venv-peers
	.venv-peers/bin/python -m pip install --quiet --requirement $<
	touch $@
