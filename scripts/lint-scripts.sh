#!/bin/bash
# Runs ESLint, lintr and ShellCheck on every JavaScript, R and shell file but those in unlinted.txt,
# which were written without them. That list takes no new file.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/setup.sh lint

javascript=() r=() shell=()
while IFS= read -r file; do
  case $file in
    *.js | *.mjs) javascript+=("$file") ;;
    *.R | *.r) r+=("$file") ;;
    *.sh) shell+=("$file") ;;
    *) if head -c 40 "$file" | grep -qaE '^#!.*[/ ](ba)?sh\b'; then shell+=("$file"); fi ;;
  esac
done < <(git ls-files --cached --others --exclude-standard | grep -vxFf scripts/unlinted.txt)

status=0
if ((${#javascript[@]})); then
  # Debian keeps ESLint's modules where only its own Node looks.
  NODE_PATH=/usr/share/nodejs:/usr/lib/nodejs eslint --max-warnings 0 "${javascript[@]}" || status=1
fi
if ((${#r[@]})); then
  Rscript -e 'lints <- lapply(commandArgs(TRUE), lintr::lint)
    for (found in lints) print(found)
    quit(status = as.integer(sum(lengths(lints)) > 0))' "${r[@]}" || status=1
fi
if ((${#shell[@]})); then shellcheck "${shell[@]}" || status=1; fi
exit "$status"
