#!/bin/bash
# Runs the tests under sanitizers.
# Usage: sanitize.sh [address,undefined | thread] [CTEST ARGUMENT...]
set -euo pipefail
cd "$(dirname "$0")/.."
sanitizers=${1:-address,undefined}
build=build-${sanitizers//,/-}
scripts/setup.sh test
cmake -B "$build" -G Ninja -DSHOAL_SANITIZE="$sanitizers" -DSHOAL_CUDA=OFF -DSHOAL_MPI=OFF \
  -DCMAKE_UNITY_BUILD=ON -DCMAKE_CXX_FLAGS_RELEASE=-O1
cmake --build "$build" --parallel "$(nproc)"
# Of the whole scenarios only rex sole is run, and sanitizers have their own appetite for memory.
slow='Bluefin.AHigher|Skipjack.MoreCatch|SnowCrab.ARule|/Yelloweye|InsideYelloweye|InLittleMemory|DoublePrecisionMoves'
# HDF5 leaks when it meets a damaged file, and its stacks are too shallow to say more.
echo "leak:libhdf5" >"$build/leaks.txt"
export LSAN_OPTIONS="suppressions=$PWD/$build/leaks.txt:print_suppressions=0"
ctest --test-dir "$build" --output-on-failure --parallel "$(nproc)" --exclude-regex "$slow" "${@:2}"
