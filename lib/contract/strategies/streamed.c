/* One input has few free indices, as in ttm and ttv, so each element of the other is used only a
 * few times. That one passes through the second-level cache once, a block ahead of the arithmetic,
 * and is read in place if its strides allow. Batches of small products are treated alike. */
#include "base/arithmetic.h"
#include "contract/strategy.h"

/* With more uses of an element than this, packing it is cheap beside the arithmetic. */
enum { MOST_USES = 96 };

enum { MOST_ENTRIES = 4096 };

static bool suits(const weft_view *view)
{
    return view->m <= MOST_USES || view->n <= MOST_USES;
}

static void shape(weft_schedule *schedule, const weft_caches *caches)
{
    const weft_problem *problem = &schedule->problem;
    int64_t m = problem->size[WEFT_M], n = problem->size[WEFT_N];
    int large = m >= n ? WEFT_A : WEFT_B, small = m >= n ? WEFT_B : WEFT_A;
    int64_t few = weft_min(weft_min(m, n), MOST_USES);
    weft_outer_order_sum(schedule);

    /* Unless the large input is contiguous along the sum, a shallow block has the longer runs. It
     * must stay deep enough that updating C costs little beside it. */
    int64_t depth = weft_outer_depth(problem);
    if (weft_unit_mode(&problem->groups[WEFT_K], large) < 0)
        depth = weft_min(depth, weft_max(32, 16 * few));
    schedule->budget[WEFT_K] = depth;
    schedule->pack[large] = !weft_outer_in_place(schedule, large);
    schedule->pack[small] =
        !weft_outer_in_place(schedule, small) || weft_max(m, n) > 4 * (int64_t)MOST_USES;

    /* The cache holds this block, the next one and perhaps a packed copy. */
    int64_t elements = caches->l2 / 4 / problem->element;
    int64_t many = weft_min(elements / weft_max(depth, few / 2), MOST_ENTRIES);
    schedule->budget[large == WEFT_A ? WEFT_M : WEFT_N] = many;
    schedule->budget[large == WEFT_A ? WEFT_N : WEFT_M] = few;
    many = weft_min(many, weft_max(m, n));
    schedule->budget[WEFT_Z] =
        weft_min(elements / 2 / ((many + few) * depth + many * few), MOST_ENTRIES);
}

const weft_strategy weft_strategy_streamed = {"streamed", WEFT_FORM_OUTER, suits, weft_outer_cost,
                                              shape};
