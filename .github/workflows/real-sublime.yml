# What cannot be run without the internet: the image with real Sublime Text in it, and desktop VS Code.
# The image is built for the job and never published. See docs/real-sublime.md.
name: Real Sublime Text and desktop VS Code

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  sublime:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    env:
      DOCKER_HOST: unix:///var/run/docker.sock
      SCOPEDIFF_CACHE_DIR: ${{ github.workspace }}/../scopediff-cache
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - run: npm ci
      - run: node dist/cli.mjs packages install
      - id: image
        name: Build the image
        run: node dist/cli.mjs bridge build

      # Each check runs even if one before it has found something.
      - name: Ask Sublime the open questions
        run: node dist/cli.mjs bridge verify
      - name: Compare Sublime with the embedded engine on Sublime's own test files
        if: ${{ !cancelled() && steps.image.outcome == 'success' }}
        run: |
          find "$SCOPEDIFF_CACHE_DIR"/packages-* examples -name 'syntax_test_*' -print0 |
            xargs -0 node dist/cli.mjs bridge verify
      - name: Run the container tests against Sublime
        if: ${{ !cancelled() && steps.image.outcome == 'success' }}
        run: npm test -- test/container/container.test.ts
        env:
          SCOPEDIFF_TEST_REAL_IMAGE: scopediff-sublime:4200
          SCOPEDIFF_TEST_NO_SKIP: "1"
      - name: Show the log
        if: failure()
        run: node dist/cli.mjs bridge logs --tail 1000

  desktop-vscode:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - run: npm ci
      - run: node dist/cli.mjs packages install
      - run: xvfb-run --auto-servernum npm test -- test/editor/editor.test.ts
        env:
          SCOPEDIFF_TEST_VSCODE: stable
