#include "contract/cost.h"

#include "base/arithmetic.h"

#include <math.h>

/* Recent x86-64 and ARM cores issue two multiply-adds and two vector loads a cycle, and a
 * multiply-add takes four cycles. The other figures are instruction counts of the leaves. */
enum { FMA_LATENCY = 4, BLOCK_CYCLES = 40, PARTIAL_STORE_CYCLES = 4 };
static const double scalar_move_cycles = 1.5;

weft_roles weft_roles_of(const weft_schedule *schedule, bool swap)
{
    const weft_problem *problem = &schedule->problem;
    int rows = swap ? WEFT_N : WEFT_M;
    return (weft_roles){problem,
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
    /* Of two tiles that could reach the peak, the one that loads less comes closer: on Zen 3, 3 x 4
     * vectors run 7% faster than 2 x 6. */
    return (double)weft_max(weft_max(products, loads), 2 * (int64_t)FMA_LATENCY) / 2 + 0.15 * loads;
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

/* Per element, to move straddling vectors in the largest pieces that divide a fiber. */
static double move_cycles(int64_t fiber)
{
    return scalar_move_cycles / (double)(fiber & -fiber);
}

double weft_pack_cycles(const weft_roles *roles, int operand, const weft_loop *lead, bool padded)
{
    int lanes = roles->kernels->lanes;
    double broken = !lead || padded ? 0 : straddling(lead->extent, lanes);
    if (lead && lead->stride[operand] == 1)
        return 1.5 / lanes + broken * move_cycles(lead->extent);
    const weft_nest *sum = &roles->problem->groups[WEFT_K];
    int unit = weft_unit_mode(sum, operand);
    if (unit >= 0 && sum->loops[unit].extent < lanes) {
        /* A square that is mostly empty is not transposed, and any other takes all its loads. */
        int64_t fiber = sum->loops[unit].extent;
        return 4 * fiber < lanes ? scalar_move_cycles : 1.5 / lanes + 1.5 / (double)fiber;
    }
    if (unit >= 0 || (broken == 0 && has_unit_stride(roles->problem, operand)))
        return 3.0 / lanes;
    return scalar_move_cycles;
}

int64_t weft_output_fiber(const weft_nest *rows)
{
    int64_t fiber = 1;
    for (int mode = 0; mode < rows->depth && rows->loops[mode].stride[WEFT_C] == fiber; mode++)
        fiber *= rows->loops[mode].extent;
    return fiber;
}

static double cycles_with(const weft_roles *roles, weft_form form, weft_row_order order)
{
    const weft_loop *lead = roles->rows->depth ? &roles->rows->loops[order.lead] : NULL;
    bool padded = order.padded;
    int lanes = roles->kernels->lanes, parts = weft_parts_of(roles->problem);
    int64_t fiber = padded && lead ? lead->extent : (int64_t)roles->m;
    double per_fiber = (double)((fiber + lanes - 1) >> __builtin_ctz((unsigned)lanes));
    double vectors = roles->m / (double)fiber * per_fiber;

    int widest = form == WEFT_FORM_LANES ? 2 : WEFT_TILE_COLUMNS / parts;
    int columns = roles->n < widest ? (int)roles->n : widest;
    int rows = columns * parts <= 2 || roles->kernels->registers > 16 ? WEFT_TILE_ROWS : 2;
    rows = vectors < rows ? (int)vectors : rows;
    double tiles = vectors * roles->n / (rows * columns);
    double cycles =
        tiles * (roles->k * weft_tile_cycles(form, parts, rows, columns) + WEFT_TILE_CYCLES);

    int64_t contiguous = order.lead == 0 ? weft_output_fiber(roles->rows) : 1;
    double scattered = straddling(contiguous, lanes);
    if (contiguous > 1 && (padded || contiguous == (int64_t)roles->m))
        scattered = 0;
    double partial = fiber & (lanes - 1) ? PARTIAL_STORE_CYCLES / per_fiber : 0;
    double passes = 1 + roles->k * (double)roles->problem->element / WEFT_DEPTH_BYTES;
    cycles += passes * roles->n *
              (vectors * (1 + partial) + scattered * roles->m * 2 * move_cycles(contiguous));

    bool masked =
        roles->kernels->masks && form == WEFT_FORM_OUTER && roles->rows->depth == 1 && vectors == 1;
    bool in_place = lead && lead->stride[roles->a] == 1 && roles->n <= WEFT_FEW_USES &&
                    (padded || masked || straddling(lead->extent, lanes) == 0);
    if (!in_place)
        cycles += vectors * lanes * roles->k * weft_pack_cycles(roles, roles->a, lead, padded);
    if (form == WEFT_FORM_LANES)
        cycles +=
            vectors * lanes * roles->k * roles->n * weft_pack_cycles(roles, roles->b, lead, padded);
    else
        cycles += roles->k * roles->n * 1.5 / lanes;
    return roles->z * (cycles + BLOCK_CYCLES);
}

/* The lanes follow C's fastest mode, or else A's: then A needs no transposition, but C is written
 * element by element. */
double weft_row_cycles(const weft_roles *roles, weft_form form, weft_row_order *order)
{
    int leads[] = {0, weft_unit_mode(roles->rows, roles->a)};
    double best = INFINITY;
    for (int i = 0; i < (leads[1] > 0 ? 2 : 1); i++) {
        bool ragged = roles->rows->depth > 1 &&
                      roles->rows->loops[leads[i]].extent & (roles->kernels->lanes - 1);
        for (int padded = 0; padded <= ragged; padded++) {
            double cycles = cycles_with(roles, form, (weft_row_order){leads[i], padded});
            if (cycles < best) {
                best = cycles;
                *order = (weft_row_order){leads[i], padded};
            }
        }
    }
    return best;
}
