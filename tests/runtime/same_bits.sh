#!/usr/bin/env bash
# The library without OpenMP gives the same bits as with it, on any team and any topology.
set -euo pipefail
unset OMP_THREAD_LIMIT
cd "$WEFT_BUILD/tests/runtime"
report=$(mktemp)
trap 'rm -f "$report"' EXIT

serial=$(./serial_digest 2>"$report")
grep 'built without OpenMP' "$report"
[[ -n $serial ]]

compare() {
    local threaded
    threaded=$(timeout 300 env WEFT_NUM_THREADS="$1" "${@:2}" ./digest 2>"$report")
    grep "^threads: *$1 " "$report"
    diff <(echo "$serial") <(echo "$threaded")
}

compare 2
compare 3 HWLOC_SYNTHETIC='package:2 [numa] l3:1(size=2MB) l2:2(size=2MB) l1d:1(size=16KB) pu:1'
compare 8 HWLOC_SYNTHETIC='l3:1(size=64MB) l2:8(size=256KB) l1d:1(size=128KB) pu:1'
