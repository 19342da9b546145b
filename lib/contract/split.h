/* The split that all solvers share: a candidate's units, as OpenMP tasks or on the calling thread.
 */
#ifndef WEFT_CONTRACT_SPLIT_H
#define WEFT_CONTRACT_SPLIT_H

#include "contract/solver.h"
#include "runtime/workspace.h"

/* Whether a lone worker can do without workspace. */
static inline bool weft_fits_stack(const weft_candidate *candidate)
{
    return candidate->shared_bytes == 0 && candidate->worker_bytes <= WEFT_STACK_WORKSPACE_BYTES;
}

/* Runs all units on the calling thread, for a candidate that fits the stack. */
void weft_run_alone(const weft_candidate *candidate, const weft_call *call);

/* Runs all units on the workspace's workers. */
void weft_run_split(const weft_candidate *candidate, const weft_call *call,
                    const weft_workspace *workspace);

#endif
