#include "contract/cost.h"

#include "base/arithmetic.h"

/* Recent x86-64 and ARM cores issue two multiply-adds and two vector loads a cycle, and a
 * multiply-add takes four cycles. The other figures are instruction counts of the leaves. */
enum { FMA_LATENCY = 4, TILE_CYCLES = 25, BLOCK_CYCLES = 40, PARTIAL_STORE_CYCLES = 4 };
static const double scalar_move_cycles = 1.5;

weft_view weft_view_of(const weft_schedule *schedule, bool swap)
{
    const weft_problem *problem = &schedule->problem;
    int rows = swap ? WEFT_N : WEFT_M;
    return (weft_view){problem,
                       schedule->kernels,
                       swap ? WEFT_B : WEFT_A,
                       swap ? WEFT_A : WEFT_B,
                       &problem->groups[rows],
                       (double)problem->size[rows],
                       (double)problem->size[swap ? WEFT_M : WEFT_N],
                       (double)problem->size[WEFT_K],
                       (double)problem->size[WEFT_Z]};
}

double weft_tile_cycles(weft_form form, int parts, int rows, int columns)
{
    int products = rows * columns * parts;
    int loads = rows + (form == WEFT_FORM_LANES ? products : columns * parts);
    /* The small second term prefers, of two tiles at the peak, the one that loads less. */
    return (double)weft_max(weft_max(products, loads), 2 * (int64_t)FMA_LATENCY) / 2 + 0.02 * loads;
}

static bool has_unit_stride(const weft_problem *problem, int operand)
{
    for (int group = 0; group < WEFT_GROUPS; group++)
        if (weft_unit_mode(&problem->groups[group], operand) >= 0)
            return true;
    return false;
}

/* The share of unpadded vectors that run over the end of a fiber. */
static double straddling(int64_t fiber, int lanes)
{
    if ((fiber & (lanes - 1)) == 0)
        return 0;
    return fiber < lanes ? 1 : (lanes - 1.0) / (double)fiber;
}

double weft_pack_cycles(const weft_view *view, int operand, const weft_loop *lead, bool padded)
{
    int lanes = view->kernels->lanes;
    double broken = !lead || padded ? 0 : straddling(lead->extent, lanes);
    if (lead && lead->stride[operand] == 1)
        return 1.5 / lanes + broken * scalar_move_cycles;
    if (weft_unit_mode(&view->problem->groups[WEFT_K], operand) >= 0 ||
        (broken == 0 && has_unit_stride(view->problem, operand)))
        return 3.0 / lanes;
    return scalar_move_cycles;
}

/* The elements from the start of the rows that are contiguous in C. */
static int64_t output_fiber(const weft_nest *rows)
{
    int64_t fiber = 1;
    for (int mode = 0; mode < rows->depth && rows->loops[mode].stride[WEFT_C] == fiber; mode++)
        fiber *= rows->loops[mode].extent;
    return fiber;
}

static double cycles_with(const weft_view *view, weft_form form, bool padded)
{
    const weft_loop *lead = view->rows->depth ? &view->rows->loops[0] : NULL;
    int lanes = view->kernels->lanes, parts = weft_parts_of(view->problem);
    int64_t fiber = padded && lead ? lead->extent : (int64_t)view->m;
    double per_fiber = (double)((fiber + lanes - 1) >> __builtin_ctz((unsigned)lanes));
    double vectors = view->m / (double)fiber * per_fiber;

    int widest = form == WEFT_FORM_LANES ? 2 : WEFT_TILE_COLUMNS / parts;
    int columns = view->n < widest ? (int)view->n : widest;
    int rows = columns * parts <= 2 || view->kernels->registers > 16 ? WEFT_TILE_ROWS : 2;
    rows = vectors < rows ? (int)vectors : rows;
    double tiles = vectors * view->n / (rows * columns);
    double cycles = tiles * (view->k * weft_tile_cycles(form, parts, rows, columns) + TILE_CYCLES);

    int64_t contiguous = output_fiber(view->rows);
    double scattered = straddling(contiguous, lanes);
    if (contiguous > 1 && (padded || contiguous == (int64_t)view->m))
        scattered = 0;
    double partial = fiber & (lanes - 1) ? PARTIAL_STORE_CYCLES / per_fiber : 0;
    double passes = 1 + view->k * (double)view->problem->element / WEFT_DEPTH_BYTES;
    cycles +=
        passes * view->n * (vectors * (1 + partial) + scattered * view->m * 2 * scalar_move_cycles);

    cycles += vectors * lanes * view->k * weft_pack_cycles(view, view->a, lead, padded);
    if (form == WEFT_FORM_LANES)
        cycles +=
            vectors * lanes * view->k * view->n * weft_pack_cycles(view, view->b, lead, padded);
    else
        cycles += view->k * view->n * 1.5 / lanes;
    return view->z * (cycles + BLOCK_CYCLES);
}

double weft_row_cycles(const weft_view *view, weft_form form, bool *padded)
{
    double plain = cycles_with(view, form, false);
    *padded = false;
    if (view->rows->depth == 0 || view->rows->loops[0].extent % view->kernels->lanes == 0)
        return plain;
    double with_padding = cycles_with(view, form, true);
    *padded = with_padding < plain;
    return *padded ? with_padding : plain;
}

bool weft_lines_collide(int64_t stride, int64_t count)
{
    /* First-level caches have 64 sets of at least 8 ways; leave half to the other operands. */
    enum { PERIOD = 4096, WAYS = 4 };
    int64_t power_of_two = weft_min(stride & -stride, PERIOD);
    return power_of_two > WEFT_LINE && count > PERIOD / power_of_two * WAYS;
}
