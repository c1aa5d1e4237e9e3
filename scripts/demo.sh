#!/bin/bash
# Installs what is needed, builds, runs the rex sole study and writes its report.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/build.sh
mkdir -p build/demo
build/shoal run scenarios/rex-sole/study.toml -o build/demo/rex-sole.h5 --force --restart
build/shoal report build/demo/rex-sole.h5 -o build/demo/rex-sole.html --force
echo "Open $PWD/build/demo/rex-sole.html in a browser."
