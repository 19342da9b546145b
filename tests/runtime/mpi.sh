#!/usr/bin/env bash
# The MPI example on two ranks of this machine, over shared memory and the loopback interface only.
set -euo pipefail
unset "${!OMP_@}" WEFT_NUM_THREADS WEFT_PLACEMENT
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
# Open MPI looks for ssh even when it starts nothing remote, and containers forbid single copies.
export OMPI_MCA_plm_rsh_agent=false OMPI_MCA_btl_vader_single_copy_mechanism=none

# Runs the example after the given settings, and expects this text from both ranks.
expect() {
    local output
    output=$(timeout 120 env "${@:2}" mpirun --host localhost:2 -np 2 --oversubscribe \
        --map-by hwthread --bind-to hwthread:overload-allowed "$WEFT_BUILD/examples/threads/mpi")
    echo "$output"
    [[ $(grep -c "^rank [01] of 2: $1" <<<"$output") == 2 ]]
}

expect '1 threads kept to its 1 CPUs'
expect '[12] threads kept to its 1 CPUs' WEFT_NUM_THREADS=2 WEFT_PLACEMENT=spread
