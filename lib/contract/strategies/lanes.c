/* Vectors run along a batch mode, each lane computing a product of its own. This is for outputs
 * whose fastest mode is in both inputs, as in Hadamard and Khatri-Rao products, and for batches of
 * products too small to fill a vector. */
#include "base/arithmetic.h"
#include "contract/strategy.h"

/* Every term loads two vectors, so shallow, wide blocks lose nothing and read longer runs. */
enum { DEPTH = 32, COLUMNS = 16, MOST_ENTRIES = 4096 };

static bool suits(const weft_roles *roles)
{
    return roles->z > 1;
}

static double cost(const weft_roles *roles)
{
    /* The rows will be M and Z together, led by whichever has C's smallest stride. */
    const weft_nest *batch = &roles->problem->groups[WEFT_Z];
    weft_roles folded = *roles;
    if (batch->depth > 0 && (roles->rows->depth == 0 ||
                             batch->loops[0].stride[WEFT_C] < roles->rows->loops[0].stride[WEFT_C]))
        folded.rows = batch;
    folded.m *= roles->z;
    folded.z = 1;
    weft_row_order order;
    return weft_row_cycles(&folded, WEFT_FORM_LANES, &order);
}

static void shape(weft_schedule *schedule, const weft_caches *caches)
{
    weft_problem *problem = &schedule->problem;
    weft_problem_order_sum(problem, WEFT_A);
    bool along_sum = weft_unit_mode(&problem->groups[WEFT_K], WEFT_A) >= 0;
    int64_t depth = weft_min(along_sum ? 4 * DEPTH : DEPTH, problem->size[WEFT_K]);
    int64_t columns = weft_min(COLUMNS, problem->size[WEFT_N]);
    int64_t per_row = (depth * (1 + columns) + columns) * problem->element;
    schedule->budget[WEFT_K] = depth;
    schedule->budget[WEFT_N] = columns;
    schedule->budget[WEFT_M] = weft_min(caches->l2 / 4 / per_row, MOST_ENTRIES);
    schedule->budget[WEFT_Z] = 1;
    schedule->pack[WEFT_A] = schedule->pack[WEFT_B] = false;
}

const weft_strategy weft_strategy_lanes = {"lanes", WEFT_FORM_LANES, suits, cost, shape};
