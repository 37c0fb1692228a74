name: Release

# A tag drafts a release. A run by hand only builds and tries the packages.
on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  packages:
    strategy:
      fail-fast: false
      matrix:
        # The source distribution and the crates are the same everywhere, so one system makes them.
        include:
          - { system: ubuntu-24.04, parts: wheel sdist archive crates }
          - { system: ubuntu-24.04-arm, parts: wheel archive }
          - { system: macos-15, parts: wheel archive }
          - { system: macos-15-intel, parts: wheel archive }
          - { system: windows-2025, parts: wheel archive }
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    env:
      RUSTUP_TOOLCHAIN: "1.95.0"
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: rustup toolchain install ${{ env.RUSTUP_TOOLCHAIN }} --profile minimal --no-self-update
      - run: cargo xtask dist ${{ matrix.parts }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: target/dist/
          if-no-files-found: error

  draft:
    if: github.event_name == 'push'
    needs: packages
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          merge-multiple: true
      - name: Check that the tag names the packages' version
        run: ls "gsa-cli-${GITHUB_REF_NAME#v}.crate"
      - name: Draft the release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum -- * > "$RUNNER_TEMP/SHA256SUMS"
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes \
            ./* "$RUNNER_TEMP/SHA256SUMS"
