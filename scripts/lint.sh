#!/bin/bash
# Every linter. Run scripts/test.sh first: clang-tidy needs its build.
# Usage: lint.sh [--changed [REVISION]]   That limits clang-tidy to what differs from HEAD, or a revision.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/setup.sh lint
[[ -x build/venv/bin/pip ]] || python3 -m venv build/venv
build/venv/bin/pip install --quiet --disable-pip-version-check 'ruff==0.17.8' 'mypy==2.5.0' 'nanobind>=2.9,<3'
git ls-files '*.cpp' '*.hpp' '*.cu' | xargs clang-format --dry-run --Werror
build/venv/bin/ruff check .
build/venv/bin/ruff format --check .
build/venv/bin/mypy --strict --ignore-missing-imports scripts bench examples bindings/python/shoal bindings/python/shoal_command
scripts/lint-scripts.sh
build/venv/bin/python -B scripts/tidy.py build "$@"
