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
  lint:
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - run: npm ci
      - run: npm run lint
      - run: npm run typecheck
        if: ${{ !cancelled() }}

  test:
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
      - uses: actions/cache@v4
        with:
          path: /tmp/scopediff-tests
          key: test-data-${{ hashFiles('scripts/test-data.mjs', 'scripts/collect-files.mjs', 'test/fixtures/**/*.tsv') }}
      - name: Install the programs that tests use
        run: |
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
          apt-get update -qq
          apt-get install -qq --yes --no-install-recommends chromium fonts-dejavu-core podman runc x11-utils xdotool xvfb
      - run: npm ci
      - run: npm test
        env:
          SCOPEDIFF_TEST_NO_SKIP: "1"
