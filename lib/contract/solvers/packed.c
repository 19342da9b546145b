/* All of m, n and k are large. Both inputs are packed: a block of A into the second-level cache,
 * and one of B into the third, from where it passes through the first a band at a time. */
#include "base/arithmetic.h"
#include "contract/blocking/outer.h"
#include "contract/blocking/sum.h"

#include <math.h>

static unsigned offers(const weft_problem *problem, const weft_product_kernels *kernels,
                       bool forced)
{
    /* With fewer uses of each element, packing does not repay itself. */
    enum { LEAST_USES = 32 };
    (void)kernels;
    bool suits = weft_min(problem->size[WEFT_M], problem->size[WEFT_N]) >= LEAST_USES;
    return forced || suits ? weft_with_row_orders(problem, 1) : 0;
}

/* Of the boxes of whole fibers that have about so many rows, the one that wastes the fewest lanes
 * and has the fullest microtiles. */
static int64_t fit_fibers(const weft_blocking *blocking, int64_t fiber, int64_t rows)
{
    /* What a microtile costs beside its rows, in vectors. */
    static const double microtile_cost = 0.3;
    int64_t lanes = blocking->kernels->lanes, best = rows;
    int64_t pitch = blocking->padded ? weft_round_up(fiber, lanes) : fiber;
    double least = INFINITY;
    for (int64_t count = weft_divide_up(rows * 2 / 3, fiber); count * fiber <= rows * 4 / 3;
         count++) {
        int64_t vectors = weft_divide_up(count * pitch, lanes);
        double microtiles = (double)weft_divide_up(vectors, WEFT_PANEL_ROWS);
        double each = ((double)vectors + microtile_cost * microtiles) / (double)count;
        if (each < least) {
            least = each;
            best = count * fiber;
        }
    }
    return best;
}

static void propose(weft_candidate *candidate)
{
    weft_blocking *blocking = weft_outer_begin(candidate);
    /* Columns in C's order are written faster, but a B that is contiguous along another of their
     * modes is then packed element by element unless the first one fills vectors. */
    weft_nest *columns = &blocking->problem->groups[WEFT_N];
    if (weft_unit_mode(columns, WEFT_B) > 0 &&
        columns->loops[0].extent % blocking->kernels->lanes != 0)
        weft_nest_sort(columns, WEFT_B);
    weft_cut_sum(candidate, weft_outer_depth(blocking->problem), true);
    /* The boxes of the sum are cut evenly, so they are mostly shallower than their budget. */
    int64_t bytes = blocking->boxes[WEFT_K].volume * blocking->problem->element;
    /* The cache also holds the source of the next block of A. Microtiles are three vectors high. */
    int64_t line = WEFT_LINE / blocking->problem->element;
    int64_t rows = weft_max((int64_t)candidate->machine->l2 / 3 / bytes / (3 * line), 1) * 3 * line;
    /* A first mode that is only a little too long stays whole. */
    const weft_nest *modes = &blocking->problem->groups[WEFT_M];
    if (modes->depth > 0 && modes->loops[0].extent <= rows * 3 / 2)
        rows = weft_max(rows, modes->loops[0].extent);
    if (modes->depth > 1)
        rows = fit_fibers(blocking, modes->loops[0].extent, rows);
    /* If A is transposed within M, a box needs a line along one mode and a vector along the other.
     */
    if (weft_unit_mode(modes, WEFT_A) > 0)
        rows = weft_max(rows, line * weft_max(blocking->kernels->lanes, 8));
    blocking->budget[WEFT_M] = rows;
    /* Each worker packs a B of its own, so that none ever waits for another. */
    blocking->budget[WEFT_N] = (int64_t)candidate->machine->packed_b / bytes;
    blocking->pack[WEFT_A] = blocking->pack[WEFT_B] = blocking->prefetch_late = true;
}

const weft_solver weft_solver_packed = {.name = "packed",
                                        .offers = offers,
                                        .propose = propose,
                                        .count = weft_blocking_count,
                                        WEFT_RUNS_IN_BLOCKS};
