#include "contract/relay.h"

#include "base/arithmetic.h"

#include <string.h>

static int find_loop(const weft_nest *nest, int side, int64_t stride)
{
    for (int level = 0; level < nest->depth; level++)
        if (nest->loops[level].stride[side] == stride)
            return level;
    return -1;
}

/* One of a single iteration if there is no such level. */
static weft_loop take_loop(weft_nest *nest, int level)
{
    if (level < 0 || level >= nest->depth)
        return (weft_loop){.extent = 1};
    weft_loop taken = nest->loops[level];
    nest->depth--;
    memmove(nest->loops + level, nest->loops + level + 1,
            (size_t)(nest->depth - level) * sizeof taken);
    return taken;
}

/* The shuffles for each vector of records of this length. A blend counts as half. */
static double record_shuffles(int64_t length)
{
    int halvings = __builtin_ctzll((unsigned long long)length);
    int64_t fields = length >> halvings;
    return halvings + (fields > 1 ? 0.5 * (double)(fields + 1) : 0);
}

/* False if the fibers are too short for any leaf that transposes. */
static bool choose_transposition(weft_relay *relay, const weft_relay_leaves *leaves, int64_t size,
                                 int64_t lanes, int far)
{
    const weft_fibers *f = &relay->fibers;
    const int64_t half = lanes / 2;
    if (lanes < 2)
        return false;
    int64_t pieces;
    double shuffles = __builtin_ctzll((unsigned long long)lanes) - 0.5;
    if (f->count >= lanes && f->length <= WEFT_LONGEST_RECORD && leaves->split[f->length] &&
        f->from_step == f->length * size) {
        relay->leaf = leaves->split[f->length];
        pieces = weft_divide_up(f->count, lanes) * f->length;
        shuffles = record_shuffles(f->length);
    } else if (f->length >= lanes && f->count <= WEFT_LONGEST_RECORD && leaves->merge[f->count] &&
               f->to_step == f->count * size) {
        relay->leaf = leaves->merge[f->count];
        pieces = weft_divide_up(f->length, lanes) * f->count;
        shuffles = record_shuffles(f->count);
    } else if (f->count >= lanes && f->length >= half) {
        relay->leaf = far == WEFT_FROM ? leaves->transpose_by_source : leaves->transpose_by_target;
        pieces = weft_divide_up(f->count, lanes) * weft_round_up(f->length, half);
    } else if (f->length >= lanes && f->count >= half) {
        relay->leaf = leaves->transpose_into_halves;
        pieces = 2 * weft_divide_up(f->length, lanes) * weft_round_up(f->count, half);
        shuffles /= 2;
    } else {
        return false;
    }
    relay->pieces = (double)pieces;
    relay->shuffles = (double)pieces * shuffles;
    return true;
}

static const weft_relay_leaves *leaves_for(const weft_product_kernels *kernels, int64_t size)
{
    return &kernels->relay[size / 8];
}

static bool plan_transposition(weft_relay *relay, weft_nest *loops,
                               const weft_product_kernels *kernels, int64_t size, int64_t vector,
                               int far)
{
    int along = find_loop(loops, WEFT_FROM, size), across = find_loop(loops, WEFT_TO, size);
    if (along < 0 || across < 0 || along == across)
        return false;
    relay->fibers = (weft_fibers){.count = loops->loops[across].extent,
                                  .length = loops->loops[along].extent,
                                  .from_step = loops->loops[across].stride[WEFT_FROM],
                                  .to_step = loops->loops[along].stride[WEFT_TO]};
    if (!choose_transposition(relay, leaves_for(kernels, size), size, vector / size, far))
        return false;
    take_loop(loops, along > across ? along : across);
    take_loop(loops, along > across ? across : along);
    return true;
}

static void plan_copy(weft_relay *relay, weft_nest *loops, const weft_product_kernels *kernels,
                      int64_t element, int64_t bytes)
{
    /* Single elements are worth a long innermost loop more than one in memory order. */
    bool second = loops->depth > 1 && bytes < WEFT_LINE &&
                  loops->loops[0].extent < weft_min(loops->loops[1].extent, 8);
    weft_loop fibers = take_loop(loops, second);
    relay->leaf = leaves_for(kernels, element)->copy;
    relay->fibers = (weft_fibers){.count = fibers.extent,
                                  .length = bytes / element,
                                  .from_step = fibers.stride[WEFT_FROM],
                                  .to_step = fibers.stride[WEFT_TO]};
    int64_t piece = weft_min(kernels->lanes * element,
                             INT64_C(1) << (63 - __builtin_clzll((unsigned long long)bytes)));
    relay->pieces = (double)(fibers.extent * weft_divide_up(bytes, piece));
    relay->shuffles = 0;
}

void weft_relay_plan(weft_relay *relay, weft_nest *loops, const weft_product_kernels *kernels,
                     int64_t element, int far)
{
    weft_nest_sort(loops, far);
    weft_nest_merge(loops);
    int shared = find_loop(loops, WEFT_TO, element);
    if (shared >= 0 && loops->loops[shared].stride[WEFT_FROM] != element)
        shared = -1;
    /* A short run that both sides share is moved as one element. */
    int64_t bytes = take_loop(loops, shared).extent * element;
    if ((bytes != 4 && bytes != 8 && bytes != 16) ||
        !plan_transposition(relay, loops, kernels, bytes, kernels->lanes * element, far))
        plan_copy(relay, loops, kernels, element, bytes);
    weft_loop repeats = take_loop(loops, 0);
    relay->fibers.repeats = repeats.extent;
    relay->fibers.from_repeat = repeats.stride[WEFT_FROM];
    relay->fibers.to_repeat = repeats.stride[WEFT_TO];
    relay->depth = loops->depth;
    for (int level = 0; level < loops->depth; level++) {
        relay->loops[level].count = loops->loops[level].extent;
        relay->loops[level].from = loops->loops[level].stride[WEFT_FROM];
        relay->loops[level].to = loops->loops[level].stride[WEFT_TO];
    }
}

static void run_loops(const weft_relay *relay, int depth, const char *from, char *to)
{
    if (depth-- == 0) {
        relay->leaf(&relay->fibers, from, to);
        return;
    }
    for (int64_t i = 0; i < relay->loops[depth].count; i++)
        run_loops(relay, depth, from + i * relay->loops[depth].from,
                  to + i * relay->loops[depth].to);
}

void weft_relay_run(const weft_relay *relay, const char *from, char *to)
{
    run_loops(relay, relay->depth, from, to);
}

void weft_relay_count(const weft_relay *relay, double times, weft_work *work)
{
    double calls = times;
    for (int level = 0; level < relay->depth; level++)
        calls *= (double)relay->loops[level].count;
    double repeats = calls * (double)relay->fibers.repeats;
    work->relay_call += calls;
    work->relay_repeat += repeats;
    work->relayed_piece += repeats * relay->pieces;
    work->relay_shuffle += repeats * relay->shuffles;
}
