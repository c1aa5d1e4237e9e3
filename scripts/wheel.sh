#!/bin/bash
# Builds one wheel that holds the Python package, the program, and every library that they need.
# Usage: wheel.sh FOLDER
# PYTHON names the interpreter to build for. SHOAL_BUILT names a finished build to take the library
# and the program from; without it, build/ is made with the kernels for every supported card.
set -euo pipefail
(($# == 1)) || { echo "Usage: wheel.sh FOLDER" >&2; exit 2; }
mkdir -p "$1"
output=$(realpath "$1")
[[ -z ${SHOAL_BUILT:-} ]] || SHOAL_BUILT=$(realpath "$SHOAL_BUILT")
cd "$(dirname "$0")/.."
scripts/setup.sh wheel
if [[ -z ${SHOAL_BUILT:-} ]]; then
  command -v nvcc >/dev/null || echo "wheel.sh: there is no nvcc, so this wheel will have no CUDA back end." >&2
  scripts/build.sh -DSHOAL_ALL_GPUS=ON
  SHOAL_BUILT=$PWD/build
fi
export SHOAL_BUILT

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
"${PYTHON:-python3}" -m venv "$work/tools"
"$work/tools/bin/pip" install --quiet --disable-pip-version-check wheel 'auditwheel==6.4.2'  # later ones refuse Debian 12's patchelf
"$work/tools/bin/pip" wheel --quiet --disable-pip-version-check --no-deps --wheel-dir "$work/plain" .
"$work/tools/bin/auditwheel" repair --wheel-dir "$work/whole" "$work"/plain/*.whl 2>"$work/log" ||
  { cat "$work/log" >&2; exit 1; }
"$work/tools/bin/wheel" unpack --dest "$work/open" "$work"/whole/*.whl >/dev/null
python3 -B scripts/bundled_notices.py "$work"/open/* "$SHOAL_BUILT/libshoal.so"
"$work/tools/bin/wheel" pack --dest-dir "$output" "$work"/open/*
