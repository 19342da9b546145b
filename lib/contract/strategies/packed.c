/* All of m, n and k are large. Both inputs are packed: a block of A into the second-level cache,
 * and one of B into the third, from where it passes through the first a panel at a time. */
#include "contract/strategy.h"

/* Each worker packs a B of its own, so that none ever waits for another. At this size, packing A
 * once per block of B costs about 2% of the arithmetic. */
enum { B_BYTES = 3 << 20 };

static bool suits(const weft_roles *roles)
{
    (void)roles;
    return true;
}

static void shape(weft_schedule *schedule, const weft_caches *caches)
{
    weft_outer_order_sum(schedule);
    int64_t depth = weft_outer_depth(&schedule->problem), bytes = depth * schedule->problem.element;
    schedule->budget[WEFT_K] = depth;
    schedule->budget[WEFT_M] = caches->l2 / 2 / bytes;
    schedule->budget[WEFT_N] = B_BYTES / bytes;
    schedule->budget[WEFT_Z] = 1;
    schedule->pack[WEFT_A] = schedule->pack[WEFT_B] = true;
}

const weft_strategy weft_strategy_packed = {"packed", WEFT_FORM_OUTER, suits, weft_outer_cost,
                                            shape};
