#include "contract/blocking/rows.h"

#include "base/arithmetic.h"

int64_t weft_output_fiber(const weft_nest *rows)
{
    int64_t fiber = 1;
    for (int mode = 0; mode < rows->depth && rows->loops[mode].stride[WEFT_C] == fiber; mode++)
        fiber *= rows->loops[mode].extent;
    return fiber;
}

double weft_count_vectors(const weft_blocking *blocking)
{
    int64_t m = blocking->problem->size[WEFT_M];
    int64_t fiber = blocking->padded ? blocking->problem->groups[WEFT_M].loops[0].extent : m;
    return (double)m / (double)fiber * (double)weft_divide_up(fiber, blocking->kernels->lanes);
}

static double straddling(int64_t fiber, int lanes)
{
    if ((fiber & (lanes - 1)) == 0)
        return 0;
    return fiber < lanes ? 1 : (lanes - 1.0) / (double)fiber;
}

double weft_straddling(const weft_blocking *blocking, int64_t fiber)
{
    return blocking->padded || fiber == blocking->problem->size[WEFT_M]
               ? 0
               : straddling(fiber, blocking->kernels->lanes);
}

double weft_broken_share(const weft_nest *group, int lanes)
{
    return group->depth > 1 ? straddling(group->loops[0].extent, lanes) : 0;
}

/* Padding wastes lanes. Without it, the vectors that straddle fibers are packed and written in the
 * largest pieces that divide a fiber. */
static bool padding_pays(const weft_blocking *blocking)
{
    const weft_problem *problem = blocking->problem;
    const weft_nest *rows = &problem->groups[WEFT_M];
    const weft_machine *costs = blocking->machine;
    int64_t fiber = rows->loops[0].extent, lanes = blocking->kernels->lanes;
    if (rows->depth < 2 || (fiber & (lanes - 1)) == 0)
        return false;
    double k = (double)problem->size[WEFT_K], n = (double)problem->size[WEFT_N];
    double vectors = (double)weft_divide_up(fiber, lanes), dense = (double)fiber / (double)lanes;
    double padded = (vectors - dense) * k * (n * weft_parts_of(problem) * 0.6 + 1);
    if (rows->loops[0].stride[WEFT_C] == 1)
        padded += n * costs->partial_store;

    double pieces = (double)fiber / (double)(fiber & -fiber), broken = 1;
    if (rows->loops[0].stride[WEFT_A] == 1)
        broken = weft_straddling(blocking, fiber);
    double unpadded = k * broken * pieces * costs->packed_piece;
    int64_t run = weft_output_fiber(rows);
    if (run > 1)
        unpadded += n * weft_straddling(blocking, run) * pieces * costs->scattered_piece;
    return padded < unpadded;
}

void weft_order_rows(weft_blocking *blocking, int variant)
{
    weft_nest *rows = &blocking->problem->groups[WEFT_M];
    for (int mode = variant & WEFT_ALONG_A ? weft_unit_mode(rows, WEFT_A) : 0; mode > 0; mode--) {
        weft_loop moved = rows->loops[mode];
        rows->loops[mode] = rows->loops[mode - 1];
        rows->loops[mode - 1] = moved;
    }
    blocking->padded = padding_pays(blocking);
}

static bool has_unit_stride(const weft_problem *problem, int operand)
{
    for (int group = 0; group < WEFT_GROUPS; group++)
        if (weft_unit_mode(&problem->groups[group], operand) >= 0)
            return true;
    return false;
}

void weft_count_packed_vectors(const weft_blocking *blocking, int input, const weft_loop *mode,
                               double vectors, double broken, weft_work *work)
{
    int lanes = blocking->kernels->lanes;
    if (mode && mode->stride[input] == 1) {
        work->packed_vector += vectors;
        work->packed_piece += vectors * broken * lanes / (double)(mode->extent & -mode->extent);
        return;
    }
    const weft_nest *sum = &blocking->problem->groups[WEFT_K];
    int unit = weft_unit_mode(sum, input);
    int64_t fiber = unit >= 0 ? sum->loops[unit].extent : lanes;
    bool transposed = unit >= 0 || (broken == 0 && has_unit_stride(blocking->problem, input));
    if (transposed && weft_transposition_pays(fiber, lanes))
        work->transposed_vector += vectors * (double)weft_round_up(fiber, lanes) / (double)fiber;
    else
        work->packed_piece += vectors * lanes;
}

void weft_count_packed_rows(const weft_blocking *blocking, int input, double times, weft_work *work)
{
    const weft_problem *problem = blocking->problem;
    const weft_nest *rows = &problem->groups[WEFT_M];
    const weft_loop *first = rows->depth > 0 ? rows->loops : NULL;
    double broken = first ? weft_straddling(blocking, first->extent) : 0;
    if (!blocking->pack[input] && first && first->stride[input] == 1 && broken == 0)
        return;
    double count = (double)problem->size[WEFT_K] * (double)problem->size[WEFT_Z] * times;
    weft_count_packed_vectors(blocking, input, first, weft_count_vectors(blocking) * count, broken,
                              work);
}
