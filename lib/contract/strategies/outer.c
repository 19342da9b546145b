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

/* A sum that is only a little too long stays whole, which saves a second pass over C. */
int64_t weft_outer_depth(const weft_problem *problem)
{
    int64_t depth = weft_min(WEFT_DEPTH_BYTES / problem->element, MOST_DEPTH);
    return problem->size[WEFT_K] <= depth * 3 / 2 ? problem->size[WEFT_K] : depth;
}

bool weft_outer_in_place(const weft_schedule *schedule, int operand)
{
    const weft_problem *problem = &schedule->problem;
    const weft_nest *sum = &problem->groups[WEFT_K];
    if (sum->depth == 0)
        return true;
    if (sum->depth > 1 && sum->loops[0].extent < SHORTEST_STRETCH)
        return problem->size[WEFT_K] < 2 * (int64_t)SHORTEST_STRETCH;
    /* Lines that collide do no harm if each is used only once. */
    int64_t uses = operand == WEFT_A ? problem->size[WEFT_N] / WEFT_TILE_COLUMNS
                                     : problem->size[WEFT_M] / schedule->kernels->lanes / 2;
    return uses <= 1 ||
           !weft_lines_collide(sum->loops[0].stride[operand] * problem->element,
                               weft_min(sum->loops[0].extent, schedule->budget[WEFT_K]));
}
