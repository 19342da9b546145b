/* What the strategies of the outer form share. */
#include "base/arithmetic.h"
#include "contract/strategy.h"

/* By this depth, a tile's own overhead is below 1%. */
enum { MOST_DEPTH = 512 };

/* A stretch shorter than this spends too much of its time starting and ending. */
enum { SHORTEST_STRETCH = 8 };

double weft_outer_cost(const weft_roles *roles)
{
    weft_row_order order;
    return weft_row_cycles(roles, WEFT_FORM_OUTER, &order);
}

/* B's packed columns run along the sum, so its unit stride comes first if it lies there. */
void weft_outer_order_sum(weft_schedule *schedule)
{
    weft_problem *problem = &schedule->problem;
    bool follow_b = weft_unit_mode(&problem->groups[WEFT_K], WEFT_B) >= 0 ||
                    (weft_unit_mode(&problem->groups[WEFT_K], WEFT_A) < 0 &&
                     problem->size[WEFT_N] > problem->size[WEFT_M]);
    weft_problem_order_sum(problem, follow_b ? WEFT_B : WEFT_A);
}

/* A sum that is only a little too long stays whole, which saves a second pass over C. So does its
 * first mode, which keeps the runs along it whole. */
int64_t weft_outer_depth(const weft_problem *problem)
{
    int64_t depth = weft_min(WEFT_DEPTH_BYTES / problem->element, MOST_DEPTH);
    if (problem->size[WEFT_K] <= depth * 3 / 2)
        return problem->size[WEFT_K];
    int64_t first = problem->groups[WEFT_K].loops[0].extent;
    return first <= depth * 3 / 2 ? weft_max(first, depth) : depth;
}

/* Addresses this far apart fall into one set of a usual cache, which has at least 8 ways. */
enum { L1_PERIOD = 4 << 10, L2_PERIOD = 64 << 10, WAYS = 8 };

/* Whether `count` lines that lie `stride` bytes apart take more than half of the sets they fall in.
 */
static bool lines_collide(int64_t stride, int64_t count, int64_t period)
{
    int64_t power_of_two = weft_min(stride & -stride, period);
    return power_of_two > WEFT_LINE && count > period / power_of_two * WAYS / 2;
}

bool weft_outer_in_place(const weft_schedule *schedule, int operand)
{
    const weft_problem *problem = &schedule->problem;
    const weft_nest *sum = &problem->groups[WEFT_K];
    if (sum->depth == 0)
        return true;
    if (sum->depth > 1 && sum->loops[0].extent < SHORTEST_STRETCH)
        return problem->size[WEFT_K] < 2 * (int64_t)SHORTEST_STRETCH;
    /* Lines that collide do no harm if each is used only once. A band of B must stay in the
     * first-level cache, but A only in the second. */
    int64_t uses = operand == WEFT_A ? problem->size[WEFT_N] / WEFT_TILE_COLUMNS
                                     : problem->size[WEFT_M] / schedule->kernels->lanes / 2;
    return uses <= 1 || !lines_collide(sum->loops[0].stride[operand] * problem->element,
                                       weft_min(sum->loops[0].extent, schedule->budget[WEFT_K]),
                                       operand == WEFT_A ? L2_PERIOD : L1_PERIOD);
}
