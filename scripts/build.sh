#!/bin/bash
# Installs what the build needs, and builds build/shoal. Arguments go to CMake.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/setup.sh build
[[ -f build/CMakeCache.txt ]] || set -- -G Ninja -DCMAKE_UNITY_BUILD=ON -DSHOAL_TESTS=OFF "$@"
cmake -B build --log-level=WARNING "$@"
cmake --build build --parallel "$(nproc)"
