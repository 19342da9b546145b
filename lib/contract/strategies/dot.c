/* Vectors run along the sum. This needs no transposition when the inputs are contiguous there, as
 * in an inner product or ttv along the fastest mode, and wastes no lanes on a tiny output. */
#include "base/arithmetic.h"
#include "contract/strategy.h"

/* Adding up the lanes of a sum and storing it, which a deep box makes rare. */
enum { FINISH_CYCLES = 10, DEPTH_BYTES = 8192, BLOCK_CYCLES = 60, MOST_ENTRIES = 2048 };

static bool suits(const weft_roles *roles)
{
    return roles->k >= 2 * roles->kernels->lanes && roles->m >= roles->n;
}

/* Both inputs are packed if the fibers of the sum are too short to fill vectors. */
static const weft_loop *long_fiber(const weft_roles *roles)
{
    const weft_nest *sum = &roles->problem->groups[WEFT_K];
    int mode = weft_unit_mode(sum, roles->a);
    mode = mode < 0 ? weft_unit_mode(sum, roles->b) : mode;
    if (mode < 0 ||
        (sum->depth > 1 && sum->loops[mode].extent < 4 * (int64_t)roles->kernels->lanes))
        return NULL;
    return &sum->loops[mode];
}

static double cost(const weft_roles *roles)
{
    const weft_loop *fiber = long_fiber(roles);
    int lanes = roles->kernels->lanes, parts = weft_parts_of(roles->problem);
    int rows = roles->m < 3 ? (int)roles->m : 3;
    int columns = roles->n * parts < 4 ? (int)roles->n : 4 / parts;
    double length = fiber ? (double)fiber->extent : roles->k;
    double terms = roles->k / length * (double)weft_divide_up((int64_t)length, lanes);
    double each = terms * weft_tile_cycles(WEFT_FORM_DOT, parts, rows, columns) / (rows * columns) +
                  FINISH_CYCLES * (1 + roles->k * (double)roles->problem->element / DEPTH_BYTES);
    double cycles = roles->m * roles->n * each + BLOCK_CYCLES;
    if (!fiber || fiber->stride[roles->a] != 1)
        cycles += roles->m * roles->k * weft_pack_cycles(roles, roles->a, fiber, true);
    if (!fiber || fiber->stride[roles->b] != 1)
        cycles += roles->n * roles->k * weft_pack_cycles(roles, roles->b, fiber, true);
    /* Unlike the outer form it needs no copy of an operand in place, but its tiles load whole
     * vectors of both, and with many rows and columns that strains the second-level cache. */
    return roles->z * cycles * (roles->n > 16 ? 1.3 : 1);
}

static void shape(weft_schedule *schedule, const weft_caches *caches)
{
    weft_problem *problem = &schedule->problem;
    bool follow_a = weft_unit_mode(&problem->groups[WEFT_K], WEFT_A) >= 0;
    weft_problem_order_sum(problem, follow_a ? WEFT_A : WEFT_B);
    weft_roles roles = weft_roles_of(schedule, false);
    const weft_loop *fiber = long_fiber(&roles);
    for (int operand = WEFT_A; operand <= WEFT_B; operand++)
        schedule->pack[operand] =
            fiber != problem->groups[WEFT_K].loops || fiber->stride[operand] != 1;

    int64_t depth = weft_min(DEPTH_BYTES / problem->element, problem->size[WEFT_K]);
    int64_t fibers = weft_min(caches->l2 / 4 / (depth * problem->element), MOST_ENTRIES);
    schedule->budget[WEFT_K] = depth;
    schedule->budget[WEFT_M] = schedule->budget[WEFT_N] = fibers;
    /* Times a vector, with fibers that follow each other: a tile's rows are then a few long
     * streams, which the hardware follows best. */
    const weft_nest *rows = &problem->groups[WEFT_M];
    schedule->sequential = problem->size[WEFT_N] == 1 && !schedule->pack[WEFT_A] &&
                           rows->depth > 0 && depth == problem->size[WEFT_K] &&
                           rows->loops[0].stride[WEFT_A] <= 2 * depth &&
                           rows->loops[0].extent >= fibers;
    if (schedule->sequential)
        schedule->budget[WEFT_M] = 4 * fibers;
    schedule->budget[WEFT_Z] = fibers / (problem->size[WEFT_M] + problem->size[WEFT_N]);
}

const weft_strategy weft_strategy_dot = {"dot", WEFT_FORM_DOT, suits, cost, shape};
