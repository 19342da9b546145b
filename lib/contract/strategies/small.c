/* Everything fits in the first two levels of cache: one block, read in place where possible. */
#include "contract/strategy.h"

/* The smallest second-level cache in use, and a few microseconds of arithmetic. */
enum { MOST_BYTES = 128 << 10, MOST_TERMS = 1 << 17 };

static bool suits(const weft_roles *roles)
{
    double elements = (roles->m * roles->k + roles->k * roles->n + roles->m * roles->n) * roles->z;
    return elements * (double)roles->problem->element <= MOST_BYTES &&
           roles->m * roles->n * roles->k * roles->z <= MOST_TERMS;
}

static void shape(weft_schedule *schedule, const weft_caches *caches)
{
    (void)caches;
    weft_outer_order_sum(schedule);
    schedule->budget[WEFT_K] = weft_outer_depth(&schedule->problem);
    schedule->budget[WEFT_M] = schedule->budget[WEFT_N] = schedule->budget[WEFT_Z] = 1024;
    schedule->pack[WEFT_A] = !weft_outer_in_place(schedule, WEFT_A);
    schedule->pack[WEFT_B] = !weft_outer_in_place(schedule, WEFT_B);
}

const weft_strategy weft_strategy_small = {"small", WEFT_FORM_OUTER, suits, weft_outer_cost, shape};
