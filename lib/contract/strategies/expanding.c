/* The output is far larger than both inputs, and the sum is short. The inputs are packed, at little
 * cost, into large blocks, and C is written once in long runs. */
#include "base/arithmetic.h"
#include "contract/strategy.h"

/* Writing an element takes about as long as this many terms of its sum. */
enum { MOST_TERMS = 64 };

/* The tables of a box take 16 to 32 bytes an entry, and should stay in cache with it. */
enum { MOST_ENTRIES = 2048 };

static bool suits(const weft_view *view)
{
    return view->k <= MOST_TERMS && view->m >= 8 * view->k && view->n >= 8 * view->k &&
           view->m >= 64 && view->n >= 64;
}

static void shape(weft_schedule *schedule, const weft_caches *caches)
{
    weft_outer_order_sum(schedule);
    int64_t depth = weft_outer_depth(&schedule->problem), bytes = depth * schedule->problem.element;
    schedule->budget[WEFT_K] = depth;
    schedule->budget[WEFT_M] = weft_min(caches->l1 / 2 / bytes, MOST_ENTRIES);
    schedule->budget[WEFT_N] = weft_min(caches->l2 / 2 / bytes, MOST_ENTRIES);
    schedule->budget[WEFT_Z] = 1;
    schedule->pack[WEFT_A] = schedule->pack[WEFT_B] = true;
}

const weft_strategy weft_strategy_expanding = {"expanding", WEFT_FORM_OUTER, suits, weft_outer_cost,
                                               shape};
