#!/bin/bash
# Fuzzes the parsers with libFuzzer, under the address and undefined-behaviour sanitizers.
# Usage: fuzz.sh [SECONDS [PARSER...]]   The parsers are table, workbook, study, formula and assessment.
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=${1:-600}
parsers=("${@:2}")
((${#parsers[@]})) || parsers=(table workbook study formula assessment)
scripts/setup.sh test fuzz
CC=clang CXX=clang++ cmake -B build-fuzz -G Ninja -DSHOAL_FUZZ=ON -DSHOAL_SANITIZE=address,undefined \
  -DSHOAL_CUDA=OFF -DSHOAL_MPI=OFF -DSHOAL_SIMD=OFF -DSHOAL_EMULATED=OFF \
  -DCMAKE_UNITY_BUILD=ON -DCMAKE_CXX_FLAGS_RELEASE=-O1
cmake --build build-fuzz --parallel "$(nproc)" --target "${parsers[@]/#/fuzz_}"

for parser in "${parsers[@]}"; do
  corpus=build-fuzz/corpus/$parser
  mkdir -p "$corpus"
  case $parser in
    table) for file in scenarios/*/*.csv; do head -12 "$file" >"$corpus/${file//\//-}"; done ;;
    workbook) cp tests/fuzz/workbook_seed.txt "$corpus" ;;
    study) for file in host/selftest/studies/*.toml host/api/starter/*.toml; do cp "$file" "$corpus"; done ;;
    assessment)
      cp tests/import/invented/Report.sso "$corpus"
      python3 tests/cases/flstock-many-iters/make.py 2 2003 | cut -d, -f1-3,7,8 >"$corpus/flstock"
      for set in tests/cases/lowestoft-silent-misread/* tests/cases/lowestoft-second-survey-file; do
        for file in "$set"/*.dat; do cat "$file" && printf '\f'; done >"$corpus/${set##*/}"
      done
      ;;
    formula)
      sed -n 's/.*\(value\|tac\) = "\([^"]*\)".*/\2/p' host/selftest/studies/*.toml host/study/metric_sets/* \
        scenarios/rex-sole/formulas.toml | split -l 1 - "$corpus/seed-"
      ;;
  esac
  "build-fuzz/tests/fuzz_$parser" "$corpus" -max_total_time="$seconds" -timeout=25 -max_len=8192 \
    -artifact_prefix="build-fuzz/$parser-"
done
