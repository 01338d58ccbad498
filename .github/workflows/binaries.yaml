# Builds the package for the current R on Windows and macOS, and attaches the binaries to a
# release. Started by hand, it keeps them with the run.
name: binaries
on:
  release:
    types: [published]
  workflow_dispatch:
permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # R on Windows reads the package's name from the file's, so that one gets no suffix.
          - {os: windows-latest, suffix: .zip}
          - {os: macos-latest, suffix: _apple-silicon.tgz}
          - {os: macos-15-intel, suffix: _intel.tgz}
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: r-lib/actions/setup-pandoc@v2
      - uses: r-lib/actions/setup-r@v2
      - uses: r-lib/actions/setup-r-dependencies@v2
      - name: Build, with the guides
        env:
          SUFFIX: ${{ matrix.suffix }}
        run: |
          name=riverpop_$(sed -n 's/^Version: //p' DESCRIPTION)
          mkdir ../build binaries
          cd ../build
          R CMD build "$GITHUB_WORKSPACE"
          R CMD INSTALL --build "$name.tar.gz"
          mv "$name.${SUFFIX##*.}" "$GITHUB_WORKSPACE/binaries/$name$SUFFIX"
      - name: Install the binary as a user would, and run it
        shell: Rscript {0}
        run: |
          remove.packages("riverpop")
          install.packages(Sys.glob("binaries/*"), repos = NULL)
          library(riverpop)
          print(find_cycle(project(gizzard_shad(), years = 200)))
          stopifnot(inherits(riverpop_app(), "shiny.appobj"))
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}
          path: binaries
          if-no-files-found: error

  attach:
    if: github.event_name == 'release'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: gh release upload "$TAG" riverpop_* --clobber
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
          TAG: ${{ github.event.release.tag_name }}
