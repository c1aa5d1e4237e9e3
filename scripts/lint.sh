#!/bin/bash
# clang-format, ruff, mypy and clang-tidy. Run scripts/test.sh first: clang-tidy needs its build.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/setup.sh lint
if [[ ! -x build/venv/bin/mypy ]]; then
  python3 -m venv build/venv
  build/venv/bin/pip install --quiet 'ruff==0.17.8' 'mypy==2.5.0'
fi
git ls-files '*.cpp' '*.hpp' '*.cu' | xargs clang-format --dry-run --Werror
build/venv/bin/ruff check .
build/venv/bin/ruff format --check .
build/venv/bin/mypy --strict --ignore-missing-imports scripts bench examples
python3 -B scripts/tidy.py build
