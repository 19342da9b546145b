/* Everything fits in the first two levels of cache: one block, read in place where possible. */
#include "contract/blocking/outer.h"
#include "contract/blocking/sum.h"

/* Half of the smallest second-level cache in use. */
enum { MOST_BYTES = 128 << 10, MOST_ENTRIES = 1024 };

static unsigned offers(const weft_problem *problem, const weft_product_kernels *kernels,
                       bool forced)
{
    (void)kernels;
    return forced || weft_problem_bytes(problem) <= MOST_BYTES ? weft_with_row_orders(problem, 1)
                                                               : 0;
}

static void propose(weft_candidate *candidate)
{
    weft_blocking *blocking = weft_outer_begin(candidate);
    weft_cut_sum(candidate, weft_outer_depth(blocking->problem), true);
    blocking->budget[WEFT_M] = blocking->budget[WEFT_N] = blocking->budget[WEFT_Z] = MOST_ENTRIES;
    blocking->pack[WEFT_A] = !weft_outer_in_place(blocking, WEFT_A);
    blocking->pack[WEFT_B] = !weft_outer_in_place(blocking, WEFT_B);
}

const weft_solver weft_solver_small = {.name = "small",
                                       .offers = offers,
                                       .propose = propose,
                                       .count = weft_blocking_count,
                                       WEFT_RUNS_IN_BLOCKS};
