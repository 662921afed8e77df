name: Tests

# The Pages workflow calls this one for each push to main.
on:
  pull_request:
  push:
    branches-ignore: [main]
  workflow_call:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - name: Choose a fixed Rust, since each new clippy has new lints
        run: |
          rustup toolchain install 1.95.0 --profile minimal --no-self-update
          rustup default 1.95.0

      - name: Run all checks
        if: runner.os == 'Linux'
        run: scripts/test
        env:
          # Ubuntu lets only this one start its sandbox.
          CHROMIUM: /usr/bin/google-chrome
      - name: Keep the site that was tested
        if: runner.os == 'Linux'
        uses: actions/upload-pages-artifact@v3
        with:
          path: dist

      - name: Run the Rust tests
        if: runner.os != 'Linux'
        run: cargo test --locked
      - name: Build the site, and use it offline
        if: runner.os != 'Linux'
        run: |
          scripts/build
          node --test tests/browser/offline.test.js
