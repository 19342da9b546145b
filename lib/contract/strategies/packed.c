/* All of m, n and k are large. Both inputs are packed: a block of A into the second-level cache,
 * and one of B into the third, from where it passes through the first a band at a time. */
#include "base/arithmetic.h"
#include "contract/boxes.h"
#include "contract/strategy.h"

#include <math.h>

/* Each worker packs a B of its own, so that none ever waits for another. At this size, packing A
 * once per block of B costs about 2% of the arithmetic. */
enum { B_BYTES = 3 << 20 };

static bool suits(const weft_roles *roles)
{
    (void)roles;
    return true;
}

/* Of the boxes of whole fibers that have about so many rows, the one that wastes the fewest lanes
 * and has the fullest tiles. */
static int64_t fit_fibers(const weft_schedule *schedule, int64_t fiber, int64_t rows)
{
    /* What a tile costs beside its rows, in vectors. */
    static const double tile_cost = 0.3;
    int64_t lanes = schedule->kernels->lanes, best = rows;
    int64_t pitch = schedule->padded ? weft_round_up(fiber, lanes) : fiber;
    double least = INFINITY;
    for (int64_t count = weft_divide_up(rows * 2 / 3, fiber); count * fiber <= rows * 4 / 3;
         count++) {
        int64_t vectors = weft_divide_up(count * pitch, lanes);
        double tiles = (double)weft_divide_up(vectors, WEFT_PANEL_ROWS);
        double each = ((double)vectors + tile_cost * tiles) / (double)count;
        if (each < least) {
            least = each;
            best = count * fiber;
        }
    }
    return best;
}

static void shape(weft_schedule *schedule, const weft_caches *caches)
{
    weft_outer_order_sum(schedule);
    /* Columns in C's order are written faster, but a B that is contiguous along another of their
     * modes is then packed element by element unless the first one fills vectors. */
    weft_nest *columns = &schedule->problem.groups[WEFT_N];
    if (weft_unit_mode(columns, WEFT_B) > 0 &&
        columns->loops[0].extent % schedule->kernels->lanes != 0)
        weft_nest_sort(columns, WEFT_B);
    schedule->budget[WEFT_K] = weft_outer_depth(&schedule->problem);
    /* The boxes of the sum are cut evenly, so they are mostly shallower than their budget. */
    weft_boxes_grow_sum(schedule);
    int64_t bytes = schedule->boxes[WEFT_K].volume * schedule->problem.element;
    /* The cache also holds the source of the next block of A. Tiles are three vectors high. */
    int64_t line = WEFT_LINE / schedule->problem.element;
    int64_t rows = weft_max(caches->l2 / 3 / bytes / (3 * line), 1) * 3 * line;
    /* A first mode that is only a little too long stays whole. */
    const weft_nest *modes = &schedule->problem.groups[WEFT_M];
    if (modes->depth > 0 && modes->loops[0].extent <= rows * 3 / 2)
        rows = weft_max(rows, modes->loops[0].extent);
    if (modes->depth > 1)
        rows = fit_fibers(schedule, modes->loops[0].extent, rows);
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
