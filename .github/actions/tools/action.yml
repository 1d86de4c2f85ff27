name: Tools
description: What the image of Rust on Debian lacks, and `cargo xtask` does not take from Debian
runs:
  using: composite
  steps:
    - uses: actions/setup-node@v4
      with:
        node-version: 22
    - uses: actions/setup-go@v5
      with:
        go-version: stable
        cache: false
    - shell: bash
      run: |
        git config --global --add safe.directory "$GITHUB_WORKSPACE"
        rustup component add clippy rustfmt
        go install github.com/rhysd/actionlint/cmd/actionlint@v1.7.11
