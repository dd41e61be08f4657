# Installs quakespan as a user would on Windows and macOS, and runs the demo's commands and the quick tests there.
name: Platforms

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  commands:
    name: ${{ matrix.os }}, Python ${{ matrix.python }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
        python: ["3.11", "3.14"]
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - name: Install
        run: python -m pip install .
      - name: Run the demo's commands
        run: python tools/try_commands.py "${{ runner.temp }}/commands"
      - name: Install the tests' libraries
        run: python -m pip install -e ".[test]"
      - name: Run the quick tests
        run: python -m pytest
