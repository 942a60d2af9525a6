# All checks on Linux, and the solver and the input on the other systems.
name: tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: make lint test test-long

  others:
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
        python: ["3.11", "3.13"]
    env:
      PYTHONUTF8: "1"
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install -c requirements.txt -e ".[dev]"
      # These runners cannot render, and the other tests send POSIX signals.
      - run: >
          python -m pytest -q -n auto tests/analytic tests/fe tests/geometry tests/cases
          tests/stressproof/test_case_input.py tests/stressproof/test_formulas.py
          tests/stressproof/test_own_words.py tests/stressproof/test_tables.py
          tests/stressproof/test_workbooks.py
      - run: stressproof run compensator-ball pair-k1 --no-figures
