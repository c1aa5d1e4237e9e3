#!/bin/bash
# Builds, then measures the figures of docs/performance.md. Leave the machine idle meanwhile.
# Usage: bench.sh [PART...] [--against BUILD]   `bench.sh --help` lists the parts.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/build.sh >&2
cmake --build build --target bench_helpers >&2
PYTHONPATH=scripts python3 -B bench/bench.py "$@"
