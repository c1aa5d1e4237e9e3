#!/bin/sh
# Usage: keep_log.sh LOG COMMAND...   Sends the command's output to LOG, and shows it on failure.
log=$1
shift
"$@" >"$log" 2>&1 || { cat "$log" >&2; exit 1; }
