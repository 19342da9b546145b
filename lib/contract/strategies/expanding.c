/* The output is far larger than both inputs, and the sum is short. The inputs are packed, at little
 * cost, into large blocks, and C is written once in long runs. */
#include "base/arithmetic.h"
#include "contract/strategy.h"

/* Writing an element takes about as long as this many terms of its sum. */
enum { MOST_TERMS = 64 };

/* The tables of a box take 16 to 32 bytes an entry, and should stay in cache with it. */
enum { MOST_ENTRIES = 2048 };

/* Enough rows for several tiles to share each band of B. */
enum { LEAST_ROWS = 48 };

static bool suits(const weft_roles *roles)
{
    return roles->k <= MOST_TERMS && roles->m >= 8 * roles->k && roles->n >= 8 * roles->k &&
           roles->m >= 64 && roles->n >= 64;
}

static void shape(weft_schedule *schedule, const weft_caches *caches)
{
    weft_outer_order_sum(schedule);
    int64_t depth = weft_outer_depth(&schedule->problem), bytes = depth * schedule->problem.element;
    schedule->budget[WEFT_K] = depth;
    /* Rows beyond C's contiguous run would only add streams to write. The packed rows stay in the
     * first-level cache, so that the buffers for its misses are all free for writing. */
    int64_t rows = weft_output_fiber(&schedule->problem.groups[WEFT_M]);
    rows = weft_max(weft_min(rows, caches->l1 * 5 / 8 / bytes), LEAST_ROWS);
    schedule->budget[WEFT_M] = weft_min(weft_min(rows, caches->l2 / 4 / bytes), MOST_ENTRIES);
    schedule->budget[WEFT_N] = weft_min(caches->l2 / 2 / bytes, MOST_ENTRIES);
    schedule->budget[WEFT_Z] = 1;
    schedule->pack[WEFT_A] = schedule->pack[WEFT_B] = true;
}

const weft_strategy weft_strategy_expanding = {"expanding", WEFT_FORM_OUTER, suits, weft_outer_cost,
                                               shape};
