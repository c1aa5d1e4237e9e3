#!/bin/bash
# Installs what is needed, builds, and runs the tests. Arguments go to CMake.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/setup.sh test
scripts/build.sh -DSHOAL_TESTS=ON "$@"
ctest --test-dir build --output-on-failure --parallel "$(nproc)"
