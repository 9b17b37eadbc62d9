name: CI

on:
  push:
  pull_request:
  schedule:
    - cron: '17 3 * * *'

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    container: node:20-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE" && bash .ci/run

  fuzz:
    if: github.event_name == 'schedule'
    runs-on: ubuntu-latest
    container: node:20-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: npm ci && npm run generate -- --verify
      - run: npm run fuzz -- --seconds 600
      - if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: findings
          path: fuzz/findings
