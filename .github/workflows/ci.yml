name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: bash .ci/run

  bundle:
    strategy:
      fail-fast: false
      matrix:
        # A Linux bundle needs a C library at least as new as the one it was built with.
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install Qt's system libraries, which go into the bundle
        if: runner.os == 'Linux'
        run: |
          python -c "import run, sys; sys.exit(not run.provide_qt_libraries(run.QT_LIBRARIES | run.X11_LIBRARIES))"
      - name: Install Inno Setup
        if: runner.os == 'Windows'
        run: if (-not (Get-Command iscc -ErrorAction SilentlyContinue)) { choco install innosetup -y --no-progress }
      - run: python -m pip install -c constraints.txt ".[bundle]"
      - run: python packaging/build.py ${{ runner.os == 'Windows' && '--installer' || '' }}
      - uses: actions/upload-artifact@v4
        with:
          name: damkit-${{ runner.os }}
          path: dist/damkit-*
          if-no-files-found: error
          compression-level: 0
