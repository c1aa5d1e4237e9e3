#!/bin/bash
# Installs what is needed, builds, and runs the tests.
# Usage: test.sh [unit | scenario | gpu | package] [CMAKE ARGUMENT...]   With no label, it runs all.
set -euo pipefail
cd "$(dirname "$0")/.."
label=()
case ${1-} in unit | scenario | gpu | package) label=(--label-regex "^$1\$") && shift ;; esac
scripts/setup.sh test
scripts/build.sh -DSHOAL_TESTS=ON "$@"
ctest --test-dir build --output-on-failure --parallel "$(nproc)" "${label[@]}"
