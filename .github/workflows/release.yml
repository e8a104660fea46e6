# Builds what a release holds, and keeps it with the run. A maintainer uploads it from there.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { system: ubuntu-latest, target: x86_64-unknown-linux-musl }
          - { system: ubuntu-24.04-arm, target: aarch64-unknown-linux-musl }
          - { system: macos-latest, target: aarch64-apple-darwin }
          - { system: windows-latest, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"

      # On Linux it is static, so that it starts on any distribution.
      - name: The program and its manual pages
        run: |
          rustup target add "$TARGET"
          cargo install --locked --path host --target "$TARGET" --root package --no-track
          package/bin/hamming-hil sweep --virtual
          package/bin/hamming-hil man -o package/share/man/man1
          cp -r LICENSE README.md docs examples package
          mkdir dist
          tar -czf "dist/hamming-hil-$TARGET.tar.gz" -C package .

      - name: The wheel
        uses: PyO3/maturin-action@v1
        with:
          args: --release --out dist
          manylinux: auto
      - name: Try the wheel
        run: |
          pip install dist/*.whl pytest
          hamming-hil sweep --virtual
          pytest examples/python/test_core.py

      - uses: actions/upload-artifact@v5
        with:
          name: ${{ matrix.target }}
          path: dist
          if-no-files-found: error
