PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# As installing a wheel does. Where PYTHONDONTWRITEBYTECODE is set, every process would compile the source anew.
COMPILE := $(BIN)/python -m compileall -q evaluation pipelines

.PHONY: example test lint docs

example: $(VENV)/.installed
	$(BIN)/manprint run data/studies/field-test --out results

test: $(VENV)/.installed-dev
	@$(COMPILE)
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/.installed-dev
	$(BIN)/python -m sphinx --quiet --fail-on-warning --fresh-env --doctree-dir build/doctrees docs build/manual
	@echo "Open build/manual/index.html"

$(BIN)/python:
	@$(PYTHON) .ci/supported.py
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e .
	@$(COMPILE)
	@touch $@

$(VENV)/.installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[dev]'
	@$(COMPILE)
	@touch $@ $(VENV)/.installed
