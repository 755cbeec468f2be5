name: Lint, types and tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  checks:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    # The ordinary code comes from Debian 12's packages, and the container tests run Podman.
    container:
      image: node:20-bookworm
      options: --privileged
    env:
      SCOPEDIFF_TEST_CACHE: /tmp/scopediff-tests
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - uses: actions/cache@v4
        with:
          path: /tmp/scopediff-tests
          key: test-data-${{ hashFiles('scripts/*.mjs', 'test/editor/rig/install.mjs', 'test/fixtures/**/*.tsv') }}
      - run: .ci/run
