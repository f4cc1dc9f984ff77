# Builds what a release consists of, and attaches it to a draft. It publishes nothing.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  programs:
    strategy:
      matrix:
        include:
          - { runner: ubuntu-22.04, system: linux-x86_64 }
          - { runner: macos-14, system: macos-arm64 }
          - { runner: windows-2022, system: windows-x86_64, suffix: .exe }
    runs-on: ${{ matrix.runner }}
    env:
      SYSTEM: ${{ matrix.system }}
      SUFFIX: ${{ matrix.suffix }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Build and try both commands
        run: |
          cargo build --release --locked --bins
          target/release/seqbound prove tick --states 3 --length 10 -o flagship.cbor
          target/release/seqbound-verify flagship.cbor certs/tick_d3_L10.cbor --expect-upper 0.10547
          mkdir seqbound dist
          cp target/release/{seqbound,verify,seqbound-verify}"$SUFFIX" LICENSE verify.html seqbound
          tar -czf "dist/seqbound-$GITHUB_REF_NAME-$SYSTEM.tar.gz" seqbound
          rm -r seqbound
      - name: Describe the package by the README, with links to this tag
        run: scripts/readme "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY" "$GITHUB_REF_NAME" > docs/package.md
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          # The build on Linux is in a container, and must not meet the one above.
          args: --release --out dist --target-dir target/wheel
          manylinux: auto
      - name: Try the wheel
        run: |
          pip install dist/*.whl
          python -c "import seqbound; assert str(seqbound.prove(seqbound.tick(2, 3), exact=True).upper) == '8/27'"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: dist

  page-and-source:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - name: Build the page, which must be the one that the commands hold
        run: |
          mkdir dist
          page/build dist/verify.html
          cmp verify.html dist/verify.html
      - name: Build the source distribution
        run: |
          scripts/readme "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY" "$GITHUB_REF_NAME" > docs/package.md
          pipx run maturin sdist --out dist
      - uses: actions/upload-artifact@v4
        with:
          name: page-and-source
          path: dist

  draft:
    needs: [programs, page-and-source]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --title "$GITHUB_REF_NAME" --notes "" dist/*
        env:
          GH_TOKEN: ${{ github.token }}
