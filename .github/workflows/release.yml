# For a tag such as v0.1.0: tests, then attaches lxp, dir and the command to the tag's release.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

env:
  LUAS: 5.1 5.2 5.3 5.4 5.5 jit
  TARGETS: >-
    x86_64-unknown-linux-gnu aarch64-unknown-linux-gnu armv7-unknown-linux-gnueabihf i686-unknown-linux-gnu
    x86_64-unknown-linux-musl aarch64-unknown-linux-musl
    x86_64-apple-darwin aarch64-apple-darwin
    x86_64-pc-windows-gnu
  ZIG: cargo-zigbuild==0.24.1 ziglang==0.15.2

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      matrix:
        lua: ["5.1", "5.2", "5.3", "5.4", "5.5", jit]
    runs-on: ubuntu-latest
    env:
      PERILUNE_LUA: ${{ matrix.lua }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - run: cargo test --workspace --locked

  modules:
    needs: test
    strategy:
      matrix:
        module: [lxp, dir]
    runs-on: ubuntu-latest
    env:
      MODULE: ${{ matrix.module }}
    steps:
      - uses: actions/checkout@v4
      - name: Install the standard libraries and zig
        run: |
          rustup update stable
          xargs rustup target add <<<"$TARGETS"
          python3 -m venv "$RUNNER_TEMP/zig"
          xargs "$RUNNER_TEMP/zig/bin/pip" install <<<"$ZIG"
          echo "$RUNNER_TEMP/zig/bin" >>"$GITHUB_PATH"
      - name: Build
        run: |
          options=(--url "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY/releases/download/$GITHUB_REF_NAME")
          for lua in $LUAS; do options+=(--lua "$lua"); done
          for target in $TARGETS; do options+=(--target "$target"); done
          cargo run --locked -- dist "$MODULE" --out dist "${options[@]}"
          # One release holds both modules.
          mv dist/install.lua "dist/install-$MODULE.lua"
          rm dist/SHA256SUMS
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.module }}
          path: dist

  command:
    needs: test
    strategy:
      matrix:
        include:
          - { os: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          - { os: ubuntu-22.04-arm, target: aarch64-unknown-linux-gnu }
          - { os: macos-latest, target: x86_64-apple-darwin }
          - { os: macos-latest, target: aarch64-apple-darwin }
          - { os: windows-latest, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.os }}
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v4
      - name: Build
        run: |
          rustup update stable
          rustup target add "$TARGET"
          cargo install --locked --path . --target "$TARGET" --root installed
          cp LICENSE installed/bin
          mkdir dist
          tar -czf "dist/perilune-${GITHUB_REF_NAME#v}-$TARGET.tar.gz" -C installed/bin .
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist

  release:
    needs: [modules, command]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - name: Attach the files
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum -- *.tar.gz *.zip *.rock >SHA256SUMS
          gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes
          gh release upload "$GITHUB_REF_NAME" --clobber ./*
