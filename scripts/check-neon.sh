#!/bin/bash
# Cross-compiles the kernels for 64-bit Arm, and checks under qemu that NEON gives the bits of this
# machine's scalar back end on the self-test's studies, in single and double precision.
# Usage: check-neon.sh [BUILD FOLDER, configured with the tests]
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/setup.sh test neon
[[ -n ${1:-} ]] || scripts/build.sh -DSHOAL_TESTS=ON
build=${1:-build}
cmake --build "$build" --target save_batches
mkdir -p "$build/neon/include"
ln -sfn /usr/include/xsimd "$build/neon/include/xsimd"
aarch64-linux-gnu-g++ -std=c++20 -O2 -ffp-contract=off -fno-math-errno -static -I. -isystem "$build/neon/include" \
  kernels/cpu/neon.cpp tests/neon/run_batches.cpp -o "$build/neon/run_batches"
"$build/tests/save_batches" | qemu-aarch64 "$build/neon/run_batches"
