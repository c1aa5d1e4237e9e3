#!/bin/bash
# Rebuilds the quick build as far as some layers need, and runs their unit tests.
# Usage: quick.sh [LAYER...]   such as `quick.sh procedure operating_model/spec`; with none, all.
set -euo pipefail
cd "$(dirname "$0")/.."
if [[ ! -f build-dev/build.ninja ]]; then
  scripts/setup.sh test
  cmake --preset dev --log-level=WARNING
fi
targets=() names=
for layer in "${@%/}"; do
  targets+=("test_${layer//\//_}")
  names+=${names:+|}^$layer/
done
cmake --build --preset dev --parallel "$(nproc)" --target "${targets[@]:-all}"
ctest --preset dev --parallel "$(nproc)" --progress --tests-regex "${names:-.}"
