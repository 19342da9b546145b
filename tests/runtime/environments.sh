#!/usr/bin/env bash
# The library under the settings that OpenMP and hwloc read only at the start of a process.
set -euo pipefail
unset "${!OMP_@}" "${!GOMP_@}" "${!KMP_@}" WEFT_NUM_THREADS WEFT_PLACEMENT WEFT_ISA

probe=$WEFT_BUILD/tests/runtime/probe
cpus=$(nproc)
first_cpu=$(sed -n 's/^Cpus_allowed_list:\s*\([0-9]*\).*/\1/p' /proc/self/status)
failures=0

# Runs the probe after the given settings or command. It fails unless it gets the serial bits.
given() {
    echo "== $*"
    output=$(timeout 120 env "$@" "$probe") || failures=$((failures + 1))
    echo "$output"
}

expect() {
    grep -Eq "$1" <<<"$output" && return
    echo "FAILED: no line matches '$1'"
    failures=$((failures + 1))
}

expect_no() {
    grep -Eq "$1" <<<"$output" || return 0
    echo "FAILED: a line matches '$1'"
    failures=$((failures + 1))
}

given WEFT_NUM_THREADS= WEFT_PLACEMENT= WEFT_ISA=
expect_no '^warning'
expect '^threads: .*(default|quota)'
default=$(sed -n 's/^threads: *\([0-9]*\).*/\1/p' <<<"$output")
expect "^team: +$default on $cpus CPUs"
has_topology=true
grep -q '^topology: *unknown' <<<"$output" && has_topology=false

given OMP_PLACES=cores OMP_PROC_BIND=true WEFT_PLACEMENT=spread
expect "^team: +$default on [0-9]+ CPUs, 0 rebound"
((default < cpus)) || expect "^team: .* on $cpus CPUs"
expect '^placement: none'

given OMP_PROC_BIND=false OMP_NUM_THREADS=2 WEFT_PLACEMENT=spread
expect '^placement: none .*OMP_PROC_BIND'
expect '^team: +2 .* 0 rebound'

given taskset -c "$first_cpu"
expect '^threads: +1 '
expect '^team: +1 on 1 CPUs'

given WEFT_NUM_THREADS=2 WEFT_PLACEMENT=spread taskset -c "$first_cpu"
expect '^team: +2 on 1 CPUs'

given OMP_NUM_THREADS=3
expect '^threads: +3 \(OMP_NUM_THREADS\)'
expect '^team: +3 '

given OMP_NUM_THREADS=3 WEFT_NUM_THREADS=2 WEFT_PLACEMENT=Close WEFT_ISA=portable
expect '^threads: +2 \(WEFT_NUM_THREADS\)'
expect '^kernel: +portable \(WEFT_ISA'
if $has_topology && ((cpus > 1)); then
    expect '^placement: close on CPUs .*\(WEFT_PLACEMENT\)'
    expect '^team: +2 on 2 CPUs, 2 rebound'
fi

given WEFT_NUM_THREADS=2 WEFT_PLACEMENT=none
expect "^team: +2 on $cpus CPUs, 0 rebound"

given OMP_THREAD_LIMIT=1 WEFT_NUM_THREADS=4
expect '^threads: +1 \(OMP_THREAD_LIMIT\)'

given OMP_DYNAMIC=true WEFT_NUM_THREADS=$((cpus < 1000 ? cpus + 6 : 1024)) WEFT_PLACEMENT=spread
given OMP_WAIT_POLICY=passive WEFT_NUM_THREADS=3

given HWLOC_SYNTHETIC=pu:2 WEFT_NUM_THREADS=2
expect '^team: +2 .* 0 rebound'
! $has_topology || expect '^topology: .* 2 cores, 2 CPUs'

given HWLOC_COMPONENTS=stop HWLOC_HIDE_ERRORS=2 WEFT_NUM_THREADS=2
expect '^topology: +unknown'
expect '^team: +2 .* 0 rebound'

for threads in 0 -2 2x 1025 99999999999999999999; do
    given WEFT_NUM_THREADS=$threads WEFT_PLACEMENT=scatter WEFT_ISA=sse
    expect "^threads: +$default "
    expect "^warning: +WEFT_NUM_THREADS=$threads is ignored: expected a whole number"
    expect '^warning: +WEFT_PLACEMENT=scatter is ignored: expected spread'
    expect '^warning: +WEFT_ISA=sse is ignored: expected portable'
done

absent=neon
[[ $(uname -m) != aarch64 ]] || absent=avx2
given WEFT_ISA=$absent
expect "^warning: +WEFT_ISA=$absent is ignored: this CPU or build does not have it"

((failures == 0))
