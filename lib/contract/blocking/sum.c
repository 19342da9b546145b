#include "contract/blocking/sum.h"

#include "base/arithmetic.h"
#include "contract/blocking/boxes.h"
#include "elementwise/update.h"

#include <math.h>

/* A chunk is worth a task from about 30 microseconds. */
enum { PARTIAL_SUM_BYTES = 8 << 20, MOST_CHUNKS = 256, CHUNK_CYCLES = 100000 };

/* On a core that does two multiply-adds and reads 8 bytes in a cycle. */
static double nominal_cycles(const weft_blocking *blocking)
{
    double products = (double)weft_problem_terms(blocking->problem) *
                      weft_parts_of(blocking->problem) / blocking->kernels->lanes;
    return fmax(products / 2, (blocking->bytes[WEFT_A] + blocking->bytes[WEFT_B]) / 8);
}

static int64_t count_chunks(const weft_blocking *blocking)
{
    if (blocking->bytes[WEFT_C] > WEFT_TINY_OUTPUT_BYTES || blocking->boxes[WEFT_K].count == 1)
        return 1;
    int64_t most =
        weft_min(weft_min(MOST_CHUNKS, PARTIAL_SUM_BYTES / (int64_t)blocking->bytes[WEFT_C]),
                 weft_min(blocking->boxes[WEFT_K].count,
                          blocking->problem->size[WEFT_K] / WEFT_CHUNK_TERMS));
    double cycles = nominal_cycles(blocking);
    int64_t chunks = 1;
    while (2 * chunks <= most && 2.0 * (double)chunks * CHUNK_CYCLES <= cycles)
        chunks *= 2;
    return chunks;
}

/* Gives each chunk a dense C of its own. */
static void redirect_output(weft_blocking *blocking)
{
    weft_problem *problem = blocking->problem;
    int64_t stride = 1, *final = blocking->final_strides;
    for (int group = 0; group < WEFT_GROUPS; group++)
        for (int mode = 0; group != WEFT_K && mode < problem->groups[group].depth; mode++) {
            weft_loop *loop = &problem->groups[group].loops[mode];
            *final++ = loop->stride[WEFT_C];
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
    if (blocking->chunks > 1)
        redirect_output(blocking);
    weft_sum_order_set(&candidate->order, blocking->problem, blocking->boxes[WEFT_K].extent);
    candidate->order.chunks = blocking->chunks;
}

void weft_add_chunks(const weft_blocking *blocking, const weft_call *call)
{
    const weft_problem *problem = blocking->problem;
    const weft_element one = weft_element_one(problem->dtype);
    int64_t bytes = (int64_t)blocking->bytes[WEFT_C], stride = 1;
    for (int64_t half = blocking->chunks / 2; half > 0; half /= 2) {
        int64_t count = half * bytes / problem->element;
        weft_iter low = {call->shared, problem->dtype, 1, &count, &stride, 0}, high = low;
        high.data = call->shared + half * bytes;
        weft_update(call->ctx, &one, false, high, &one, low);
    }
    weft_iter_room room;
    weft_iter sums = weft_over_free_modes(problem, WEFT_C, call->shared, &room), output = sums;
    output.data = call->output;
    output.strides = blocking->final_strides;
    weft_update(call->ctx, &call->scaling.alpha, false, sums, &call->scaling.beta, output);
}
