name: Release

# Pushing a tag such as v0.2.0 makes a release that holds a binary and a wheel for each platform.
on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  test:
    uses: ./.github/workflows/test.yml

  build:
    strategy:
      matrix:
        include:
          - { os: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { os: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { os: macos-15, target: aarch64-apple-darwin }
          - { os: windows-2025, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: rustup toolchain install 1.95 --profile minimal
      - run: rustup default 1.95
      # The build below may leave a `target` that only root can write to.
      - run: cargo build --package fourc-xtask --target-dir "$RUNNER_TEMP/xtask"
      # On Linux this builds in a container with an old C library, so the result runs on old systems.
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          rust-toolchain: "1.95"
          manylinux: auto
          args: --locked --out wheels
      - name: Try the wheel
        run: '"$RUNNER_TEMP/xtask/debug/fourc-xtask" wheel --built wheels'
      - name: Pack the wheel's binary on its own
        env:
          NAME: fourc-${{ github.ref_name }}-${{ matrix.target }}
        run: |
          mkdir assets "$NAME"
          python -m zipfile --extract wheels/*.whl unpacked
          cp unpacked/*.data/scripts/* README.md LICENSE-* "$NAME"
          chmod +x "$NAME"/fourc*
          if [ "$RUNNER_OS" = Windows ]; then
            python -m zipfile --create "assets/$NAME.zip" "$NAME"
          else
            tar czf "assets/$NAME.tar.gz" "$NAME"
          fi
          cp wheels/*.whl assets
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: assets
          if-no-files-found: error

  release:
    needs: [test, build]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          path: assets
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --verify-tag --notes "See CHANGELOG.md." assets/*
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
