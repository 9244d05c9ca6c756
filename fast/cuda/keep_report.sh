#!/bin/sh
# Usage: keep_report.sh REPORT NVCC ARGUMENT...
# Runs nvcc, keeps what it says in REPORT, and shows all of that but the resource figures.
report=$1
shift
"$@" 2>"$report"
status=$?
grep -v -e '^ptxas info' -e 'bytes stack frame' "$report" >&2
exit "$status"
