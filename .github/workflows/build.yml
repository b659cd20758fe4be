name: Test and build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  desktop:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          node-version: 24
          cache: npm
      - name: Let Chromium's sandbox start
        if: runner.os == 'Linux'
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - id: build
        run: npm run build
      - run: npm run lint
      - run: npm run typecheck
      - run: npm test
      # A failed test does not hide what the later steps would show.
      - if: ${{ !cancelled() && steps.build.outcome == 'success' }}
        run: npm run test:browser
      - name: Test the window, and the packed app
        if: ${{ !cancelled() && steps.build.outcome == 'success' }}
        run: npm run test:electron
      - if: ${{ !cancelled() && steps.build.outcome == 'success' }}
        run: npm run dist
      - uses: actions/upload-artifact@v7
        with:
          name: weir-${{ runner.os }}
          if-no-files-found: error
          path: |
            dist/*.exe
            dist/*.dmg
            dist/*.AppImage
            dist/*.deb
      - if: failure()
        uses: actions/upload-artifact@v7
        with:
          name: test-results-${{ runner.os }}
          path: test-results
