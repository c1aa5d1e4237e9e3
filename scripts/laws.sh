#!/bin/bash
# Holds more random studies to the laws of tests/laws/ than the tests do, on every core.
# Usage: laws.sh [FIRST_SEED [LAST_SEED [GTEST ARGUMENT...]]]   A study that fails is printed whole.
set -euo pipefail
cd "$(dirname "$0")/.."
export SHOAL_LAW_SEEDS=${1:-1}:${2:-2000}
scripts/setup.sh test
if [[ ! -x build/tests/test_laws ]]; then scripts/build.sh -DSHOAL_TESTS=ON; fi
cmake --build build --parallel "$(nproc)" --target test_laws

shards=$(nproc) running=()
for ((shard = 0; shard < shards; shard++)); do
  GTEST_TOTAL_SHARDS=$shards GTEST_SHARD_INDEX=$shard \
    build/tests/test_laws --gtest_brief=1 "${@:3}" >"build/laws-$shard.log" 2>&1 &
  running+=($!)
done
status=0
for ((shard = 0; shard < shards; shard++)); do
  wait "${running[shard]}" || status=1
  cat "build/laws-$shard.log"
done
exit "$status"
