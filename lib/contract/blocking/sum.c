#include "contract/blocking/sum.h"

#include "base/arithmetic.h"
#include "contract/blocking/boxes.h"
#include "elementwise/update.h"
#include "kernels/elementwise/leaves.h"

#include <math.h>

/* A chunk is worth a task from about 5 microseconds. */
enum { PARTIAL_SUM_BYTES = 8 << 20, MOST_CHUNKS = 256, CHUNK_CYCLES = 16000 };

/* On a core that does two multiply-adds and reads 8 bytes in a cycle. */
static double nominal_cycles(const weft_blocking *blocking)
{
    double products = (double)weft_problem_terms(blocking->problem) *
                      weft_parts_of(blocking->problem) / blocking->kernels->lanes;
    return fmax(products / 2,
                (blocking->problem->bytes[WEFT_A] + blocking->problem->bytes[WEFT_B]) / 8);
}

static int64_t count_chunks(const weft_blocking *blocking)
{
    if (blocking->problem->bytes[WEFT_C] > WEFT_TINY_OUTPUT_BYTES ||
        blocking->boxes[WEFT_K].count == 1)
        return 1;
    int64_t most = weft_min(
        weft_min(MOST_CHUNKS, PARTIAL_SUM_BYTES / (int64_t)blocking->problem->bytes[WEFT_C]),
        weft_min(blocking->boxes[WEFT_K].count,
                 blocking->problem->size[WEFT_K] / WEFT_CHUNK_TERMS));
    double cycles = nominal_cycles(blocking);
    int64_t chunks = 1;
    /* Short work has only a small team, so the chunks grow both in number and in length. */
    while (2 * chunks <= most &&
           2.0 * (double)(chunks * weft_min(chunks, 8)) * CHUNK_CYCLES <= cycles)
        chunks *= 2;
    return chunks;
}

void weft_redirect_output(weft_blocking *blocking)
{
    weft_problem *problem = blocking->problem;
    blocking->redirected = true;
    blocking->final_order = weft_over_free_modes(problem, WEFT_C, NULL, &blocking->final).order;
    int64_t stride = 1;
    for (int group = 0; group < WEFT_GROUPS; group++)
        for (int mode = 0; group != WEFT_K && mode < problem->groups[group].depth; mode++) {
            weft_loop *loop = &problem->groups[group].loops[mode];
            loop->stride[WEFT_C] = stride;
            stride *= loop->extent;
        }
}

void weft_cut_sum(weft_candidate *candidate, int64_t depth, bool may_chunk)
{
    weft_blocking *blocking = weft_state_of(candidate);
    blocking->budget[WEFT_K] = depth;
    weft_boxes_grow_sum(blocking);
    blocking->chunks = may_chunk ? count_chunks(blocking) : 1;
    if (blocking->chunks > 1 && !blocking->redirected)
        weft_redirect_output(blocking);
    weft_sum_order_set(&candidate->order, blocking->problem, blocking->boxes[WEFT_K].extent);
    candidate->order.chunks = blocking->chunks;
    candidate->order.scales_last = blocking->redirected;
}

void weft_add_chunks(const weft_blocking *blocking, const weft_call *call)
{
    const weft_problem *problem = blocking->problem;
    /* So little is added sooner than an elementwise operation is planned. */
    enum { CACHED_BYTES = 32 << 10 };
    const weft_element one = weft_element_one(problem->dtype);
    int64_t bytes = (int64_t)blocking->problem->bytes[WEFT_C], stride = 1;
    for (int64_t half = blocking->chunks / 2; half > 0; half /= 2) {
        int64_t count = half * bytes / problem->element;
        weft_iter low = {call->shared, problem->dtype, 1, &count, &stride, 0}, high = low;
        high.data = call->shared + half * bytes;
        if (half * bytes <= CACHED_BYTES)
            weft_leaves_for(blocking->kernels->isa, problem->dtype)
                ->map[WEFT_MAP_ADD](low.data, low.data, high.data, count, NULL);
        else
            weft_update(call->ctx, &one, false, high, &one, low);
    }
    const weft_iter_room *final = &blocking->final;
    int64_t dense[WEFT_MAX_ORDER];
    for (int mode = 0; mode < blocking->final_order; stride *= final->extents[mode++])
        dense[mode] = stride;
    weft_iter sums = {call->shared,   problem->dtype, blocking->final_order,
                      final->extents, dense,          0};
    weft_iter output = sums;
    output.data = call->output;
    output.strides = final->strides;
    weft_update(call->ctx, &call->scaling.alpha, false, sums, &call->scaling.beta, output);
}
