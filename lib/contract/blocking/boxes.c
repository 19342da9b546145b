#include "contract/blocking/boxes.h"

#include "base/arithmetic.h"

/* Beyond a page, a longer run is read no faster. */
enum { LONG_RUN_BYTES = 4096 };

/* An input this many times smaller than the output can be packed element by element. */
enum { TINY_SHARE = 64 };

void weft_boxes_reset(weft_blocking *blocking, int group)
{
    weft_boxes *boxes = &blocking->boxes[group];
    for (int mode = 0; mode < blocking->problem->groups[group].depth; mode++)
        boxes->extent[mode] = 1;
    boxes->volume = 1;
    boxes->count = blocking->problem->size[group];
}

/* Follows an operand's strides up from 1 for as long as a block of these boxes is contiguous in it,
 * or with NULL all of it. Returns the mode of `group` whose box ends the run, or -1 if something
 * else does. */
static int end_of_run(const weft_problem *problem, const weft_boxes *boxes, int group, int operand,
                      int64_t *run)
{
    *run = 1;
    for (int owner = 0; owner < WEFT_GROUPS; owner++) {
        const weft_nest *nest = &problem->groups[owner];
        for (int mode = 0; mode < nest->depth; mode++) {
            if (weft_magnitude(nest->loops[mode].stride[operand]) != *run)
                continue;
            int64_t extent = boxes ? boxes[owner].extent[mode] : nest->loops[mode].extent;
            *run *= extent;
            if (extent < nest->loops[mode].extent)
                return owner == group ? mode : -1;
            owner = -1; /* search all groups again for the next stride */
            break;
        }
    }
    return -1;
}

int64_t weft_block_run(const weft_blocking *blocking, int operand, double *gaps)
{
    const weft_problem *problem = blocking->problem;
    int64_t span = problem->element, used = span;
    uint64_t taken[WEFT_GROUPS] = {0};
    for (int64_t before = 0; span > before;) {
        before = span;
        for (int group = 0; group < WEFT_GROUPS; group++)
            for (int mode = 0; mode < problem->groups[group].depth; mode++) {
                int64_t step = weft_magnitude(problem->groups[group].loops[mode].stride[operand]) *
                               problem->element;
                if (step == 0 || step >= span + WEFT_LINE || taken[group] >> mode & 1)
                    continue;
                taken[group] |= UINT64_C(1) << mode;
                span += (blocking->boxes[group].extent[mode] - 1) * step;
                used *= blocking->boxes[group].extent[mode];
            }
    }
    *gaps = used < span ? 1 - (double)used / (double)span : 0;
    return span;
}

int64_t weft_whole_run(const weft_problem *problem, int operand)
{
    int64_t run;
    (void)end_of_run(problem, NULL, WEFT_M, operand, &run);
    return run;
}

/* The mode whose growth saves the most restarts of a run, among those not in `full`. */
static int mode_to_grow(const weft_blocking *blocking, int group, uint64_t full)
{
    const weft_problem *problem = blocking->problem;
    int best = -1;
    double most = 0;
    bool a_is_tiny =
        TINY_SHARE * blocking->problem->bytes[WEFT_A] < blocking->problem->bytes[WEFT_C];
    for (int operand = 0; operand < WEFT_OPERANDS; operand++) {
        int64_t run;
        int mode = end_of_run(problem, blocking->boxes, group, operand, &run);
        int64_t bytes = run * problem->element;
        if (mode < 0 || full >> mode & 1 || bytes >= LONG_RUN_BYTES)
            continue;
        /* Whole lines come first where vectors or transposition need them, whatever the sizes. */
        double restarts = blocking->problem->bytes[operand] / (double)bytes;
        if (bytes < WEFT_LINE &&
            ((operand == WEFT_A && !a_is_tiny) || (group == WEFT_M && mode == 0)))
            restarts *= 1e3;
        if (operand == WEFT_C)
            restarts *= (double)blocking->boxes[WEFT_K].count;
        if (restarts > most) {
            most = restarts;
            best = mode;
        }
    }
    return best < 0 ? __builtin_ctzll(~full) : best;
}

/* A box that is cut along a unit stride should end at a cache line. */
static int64_t quantum_of(const weft_blocking *blocking, const weft_loop *loop)
{
    int64_t element = blocking->problem->element;
    for (int operand = 0; operand < WEFT_OPERANDS; operand++)
        if (weft_magnitude(loop->stride[operand]) == 1)
            return WEFT_LINE / element;
    return 1;
}

/* The extent that cuts a mode most evenly into boxes of at most `most`. */
static int64_t even_extent(const weft_blocking *blocking, const weft_loop *loop, int64_t most,
                           bool tiled)
{
    int64_t quantum = quantum_of(blocking, loop);
    /* Rows should also end with a microtile, if that leaves the boxes about even. */
    if (tiled && quantum > 1 && most >= 3 * quantum * WEFT_PANEL_ROWS)
        quantum *= WEFT_PANEL_ROWS;
    if (most >= loop->extent)
        return loop->extent;
    if (most < quantum)
        return most;
    int64_t count = weft_divide_up(loop->extent, most / quantum * quantum);
    return weft_round_up(weft_divide_up(loop->extent, count), quantum);
}

static void take_whole(weft_blocking *blocking, int group)
{
    const weft_nest *nest = &blocking->problem->groups[group];
    weft_boxes *boxes = &blocking->boxes[group];
    for (int mode = 0; mode < nest->depth; mode++)
        boxes->extent[mode] = nest->loops[mode].extent;
    boxes->volume = blocking->problem->size[group];
    boxes->count = 1;
}

/* Given the present boxes of the other groups. */
static void grow(weft_blocking *blocking, int group, int64_t budget)
{
    const weft_problem *problem = blocking->problem;
    const weft_nest *nest = &problem->groups[group];
    weft_boxes *boxes = &blocking->boxes[group];
    if (problem->size[group] <= budget) {
        take_whole(blocking, group);
        return;
    }

    weft_boxes_reset(blocking, group);
    uint64_t full = 0;
    for (int left = nest->depth; left > 0;) {
        int mode = left > 1 ? mode_to_grow(blocking, group, full) : __builtin_ctzll(~full);
        const weft_loop *loop = &nest->loops[mode];
        int64_t old = boxes->extent[mode], others = boxes->volume / old;
        int64_t wanted = left > 1 ? weft_max(2 * old, quantum_of(blocking, loop)) : budget;
        int64_t extent = even_extent(blocking, loop, weft_min(wanted, budget / others),
                                     group == WEFT_M && mode == 0);
        if (extent <= old || extent == loop->extent || left == 1) {
            full |= UINT64_C(1) << mode;
            left--;
        }
        boxes->extent[mode] = weft_max(extent, old);
        boxes->volume = others * boxes->extent[mode];
    }
    boxes->count = 1;
    for (int mode = 0; mode < nest->depth; mode++)
        boxes->count *= weft_divide_up(nest->loops[mode].extent, boxes->extent[mode]);
}

void weft_boxes_grow_sum(weft_blocking *blocking)
{
    for (int group = 0; group < WEFT_GROUPS; group++)
        weft_boxes_reset(blocking, group);
    grow(blocking, WEFT_K, blocking->budget[WEFT_K]);
}

/* N goes first only if it stays whole: then M can extend the runs that pass through it. */
void weft_boxes_grow_free(weft_blocking *blocking)
{
    const int64_t *size = blocking->problem->size, *budget = blocking->budget;
    bool n_first = size[WEFT_N] <= budget[WEFT_N];
    int order[] = {n_first ? WEFT_N : WEFT_M, n_first ? WEFT_M : WEFT_N, WEFT_Z};
    for (int i = 0; i < 3; i++)
        weft_boxes_reset(blocking, order[i]);
    for (int i = 0; i < 3; i++)
        grow(blocking, order[i], budget[order[i]]);
}

weft_box weft_box_at(const weft_blocking *blocking, int group, int64_t number)
{
    const weft_nest *nest = &blocking->problem->groups[group];
    weft_box box = {{0}, 0};
    for (int mode = 0; number > 0 && mode < nest->depth; mode++) {
        const weft_loop *loop = &nest->loops[mode];
        int64_t extent = blocking->boxes[group].extent[mode];
        int64_t count = weft_divide_up(loop->extent, extent), start = number % count * extent;
        number /= count;
        if (start + extent > loop->extent)
            box.short_modes |= UINT64_C(1) << mode;
        for (int operand = 0; operand < WEFT_NEST_OPERANDS; operand++)
            box.offset[operand] += start * loop->stride[operand] * blocking->problem->element;
    }
    return box;
}

int64_t weft_box_extent(const weft_blocking *blocking, int group, uint64_t short_modes, int mode)
{
    int64_t whole = blocking->boxes[group].extent[mode];
    return short_modes >> mode & 1 ? blocking->problem->groups[group].loops[mode].extent % whole
                                   : whole;
}

int64_t weft_box_volume(const weft_blocking *blocking, int group, uint64_t short_modes)
{
    int64_t volume = 1;
    for (int mode = 0; mode < blocking->problem->groups[group].depth; mode++)
        volume *= weft_box_extent(blocking, group, short_modes, mode);
    return volume;
}
