# The tests and the lint, and the regression spread over a matrix. Each night the regression goes
# deep with a new seed, and is itself tested by mutation.
name: verify

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run

  build:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - run: cargo build --release --locked
      - uses: actions/upload-artifact@v4
        with:
          name: quadprobe
          path: target/release/quadprobe

  verify:
    needs: build
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        part: [--shard 1/4, --shard 2/4, --shard 3/4, --shard 4/4, --formal, --witnesses]
    env:
      DEEP: >-
        ${{ (github.event_name == 'schedule' || github.event_name == 'workflow_dispatch')
        && startsWith(matrix.part, '--shard') && format('--long --seed {0}', github.run_number) || '' }}
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: quadprobe
      - run: chmod +x quadprobe && sudo apt-get update && sudo apt-get install -y verilator iverilog z3 python3-venv
      - run: ./quadprobe verify ${{ matrix.part }} $DEEP --junit results/junit.xml --waveforms results
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: results-${{ strategy.job-index }}
          path: results

  mutate:
    needs: build
    if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-24.04
    timeout-minutes: 120
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: quadprobe
      - run: chmod +x quadprobe && sudo apt-get update && sudo apt-get install -y verilator
      - run: ./quadprobe verify --report report
      - uses: actions/upload-artifact@v4
        with:
          name: report
          path: report
      - run: ./quadprobe mutate
