# Builds an archive and a wheel for each platform, the extension and the playground. For a tag such
# as `v0.1.0`, it attaches them to a draft of a release. It uploads to no package index.
name: release

on:
  push:
    tags: ["v[0-9]*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  binaries:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: macos-15-intel, target: x86_64-apple-darwin }
          - { runner: macos-15, target: aarch64-apple-darwin }
          - { runner: windows-2025, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python -m pip install --requirement release/requirements.txt
      - run: cargo install --locked cargo-dist@0.33.0
      - name: Refuse a tag that is not the version
        if: github.ref_type == 'tag'
        run: dist plan --tag "$GITHUB_REF_NAME"
      - run: dist build --artifacts local --target ${{ matrix.target }}
      - run: release/try
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          if-no-files-found: error
          path: |
            target/distrib/*.tar.gz*
            target/distrib/*.zip*
            target/wheels/*.whl

  web:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 22
      - run: rustup target add wasm32-unknown-unknown
      - run: npm ci --ignore-scripts
      - run: npm run vsix
      - run: npm run playground
      - run: tar --create --gzip --file elfin-playground.tar.gz --directory playground/dist .
      - uses: actions/upload-artifact@v4
        with:
          name: web
          if-no-files-found: error
          path: |
            editors/vscode/dist/elfin.vsix
            elfin-playground.tar.gz

  draft:
    if: github.ref_type == 'tag'
    needs: [binaries, web]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
    steps:
      - uses: actions/download-artifact@v5
        with:
          path: files
      - run: |
          mapfile -t files < <(find files -type f)
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --notes "" "${files[@]}"
