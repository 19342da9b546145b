/* All of m, n and k are large. Both inputs are packed: a block of A into the second-level cache,
 * and one of B into the third, from where it passes through the first a band at a time. */
#include "base/arithmetic.h"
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
    /* The cache also holds the source of the next block of A. Tiles are three vectors high. */
    int64_t line = WEFT_LINE / schedule->problem.element;
    int64_t rows = weft_max(caches->l2 / 3 / bytes / (3 * line), 1) * 3 * line;
    /* A first mode that is only a little too long stays whole. */
    const weft_nest *modes = &schedule->problem.groups[WEFT_M];
    if (modes->depth > 0 && modes->loops[0].extent <= rows * 3 / 2)
        rows = weft_max(rows, modes->loops[0].extent);
    /* If A is transposed within M, a box needs a line along one mode and a vector along the other.
     */
    if (weft_unit_mode(modes, WEFT_A) > 0)
        rows = weft_max(rows, line * weft_max(schedule->kernels->lanes, 8));
    schedule->budget[WEFT_M] = rows;
    schedule->budget[WEFT_N] = B_BYTES / bytes;
    schedule->budget[WEFT_Z] = 1;
    schedule->pack[WEFT_A] = schedule->pack[WEFT_B] = schedule->late = true;
}

const weft_strategy weft_strategy_packed = {"packed", WEFT_FORM_OUTER, suits, weft_outer_cost,
                                            shape};
