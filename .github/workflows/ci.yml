name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  tests:
    runs-on: ubuntu-latest
    # The tests install Debian 12's GHDL, Verilator and layout tools.
    container:
      image: rust:1.95-bookworm
      # Some tests kill a process, and wait for its children to be reaped.
      options: --init
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: rustup component add clippy rustfmt
      - run: .ci/run

  current-ghdl:
    runs-on: ubuntu-latest
    # Debian 13 has GHDL 5, whose Verilog is wrong in other ways than GHDL 2's.
    container: rust:1.95-trixie
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - run: apt-get update -qq && apt-get install -y -qq --no-install-recommends ghdl python3-venv
      - run: cargo test --locked --test corpus --test toolchain -- vhd

  other-systems:
    strategy:
      fail-fast: false
      matrix:
        system: [macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: cargo run --release --locked -- sweep --virtual
      - run: pip install . pytest
      - run: pytest examples/python/test_core.py

  oldest-rust:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v5
      - run: |
          version=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
          rustup toolchain install "$version" --profile minimal
          cargo "+$version" check --workspace --locked

  dependencies:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v5
      # Pinned, since its options move between versions.
      - run: cargo install --locked cargo-deny --version 0.22.3
      - run: cargo deny --workspace --locked --config .ci/deny.toml check
