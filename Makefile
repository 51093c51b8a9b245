# Each target makes the virtual environment that it needs. On Windows, use the commands in the README.
PYTHON ?= python3
VENV ?= .venv
TESTS ?= -n auto
BIN = $(VENV)/bin
# The tests start many processes, and each would otherwise compile its imports anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo lint test test-lowest benchmark pictures

demo: $(VENV)/plain
	$(BIN)/dxf2track convert drawings/station.dxf -o out/station --to svg
	$(BIN)/dxf2track route out/station/yard.json --from 3 --to 8 --length 120 --plot out/station/route.svg

lint: $(VENV)/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

test: lint
	$(BIN)/pytest -q -n auto --dist worksteal

# The same tests on the oldest release of each library that pyproject.toml allows, in an environment of their own.
test-lowest:
	$(PYTHON) -m venv --clear $(VENV)/lowest
	sed -n 's/.*"\([a-z][a-z-]*\)>=\([0-9.]*\)".*/\1==\2/p' pyproject.toml > $(VENV)/lowest/bounds.txt
	$(VENV)/lowest/bin/python -m pip install -q --no-compile -c $(VENV)/lowest/bounds.txt -e ".[dev]"
	$(VENV)/lowest/bin/pytest -q $(TESTS)

benchmark: $(VENV)/dev
	$(BIN)/python -m tests.benchmarks

# Draws the plans in drawings/ again, and the manual's pictures of them.
pictures: $(VENV)/dev
	$(BIN)/python -m drawings
	$(BIN)/python -m tests.pictures

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/plain: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

# Most modules of the tools are never imported, so compiling them all would only cost time.
$(VENV)/dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --no-compile -e ".[dev]"
	touch $@
