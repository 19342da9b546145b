/* Vectors run along a batch mode, each lane computing a product of its own. This is for outputs
 * whose fastest mode is in both inputs, as in Hadamard and Khatri-Rao products, and for batches of
 * products too small to fill a vector. */
#include "contract/blocking/lanes.h"
#include "base/arithmetic.h"
#include "contract/blocking/sum.h"

/* Every term loads two vectors, so shallow, wide blocks lose nothing and read longer runs. */
enum { DEPTH = 32, COLUMNS = 16, MOST_ENTRIES = 4096 };

/* Whether A is contiguous along another mode of M or Z than the one that is fastest in C. */
static bool a_runs_apart(const weft_problem *problem)
{
    const weft_loop *fastest = NULL, *in_a = NULL;
    for (int group = WEFT_M; group <= WEFT_Z; group += WEFT_Z - WEFT_M)
        for (int mode = 0; mode < problem->groups[group].depth; mode++) {
            const weft_loop *loop = &problem->groups[group].loops[mode];
            fastest = !fastest || loop->stride[WEFT_C] < fastest->stride[WEFT_C] ? loop : fastest;
            in_a = loop->stride[WEFT_A] == 1 ? loop : in_a;
        }
    return in_a && in_a != fastest;
}

static unsigned offers(const weft_problem *problem, const weft_product_kernels *kernels,
                       bool forced)
{
    /* Larger products fill vectors by themselves, unless the batch is the fastest mode. */
    int64_t small = 4 * (int64_t)kernels->lanes;
    const weft_nest *batch = &problem->groups[WEFT_Z];
    bool suits = batch->depth > 0 &&
                 (weft_max(problem->size[WEFT_M], problem->size[WEFT_N]) < small ||
                  weft_unit_mode(batch, WEFT_A) >= 0 || weft_unit_mode(batch, WEFT_C) >= 0);
    if (!forced && !suits)
        return 0;
    return a_runs_apart(problem) ? 1 | 1 << WEFT_ALONG_A : 1;
}

static void propose(weft_candidate *candidate)
{
    weft_problem *problem = &candidate->problem;
    weft_blocking *blocking = weft_blocking_begin(candidate, &weft_lanes_form);
    weft_fold_batch(problem);
    weft_order_rows(blocking, candidate->choice.variant);
    weft_problem_order(problem, WEFT_K, WEFT_A);
    bool along_sum = weft_unit_mode(&problem->groups[WEFT_K], WEFT_A) >= 0;
    int64_t depth = weft_min(along_sum ? 4 * DEPTH : DEPTH, problem->size[WEFT_K]);
    weft_cut_sum(candidate, depth, true);
    int64_t columns = weft_min(COLUMNS, problem->size[WEFT_N]);
    int64_t per_row = (depth * (1 + columns) + columns) * problem->element;
    blocking->budget[WEFT_N] = columns;
    blocking->budget[WEFT_M] =
        weft_min((int64_t)candidate->machine->l2 / 4 / per_row, MOST_ENTRIES);
}

const weft_solver weft_solver_lanes = {.name = "lanes",
                                       .offers = offers,
                                       .propose = propose,
                                       .count = weft_blocking_count,
                                       WEFT_RUNS_IN_BLOCKS};
