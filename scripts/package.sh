#!/bin/bash
# Makes a Debian package in build/, with the CUDA kernels for every supported card.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/build.sh -DSHOAL_ALL_GPUS=ON "$@"
cd build && cpack
