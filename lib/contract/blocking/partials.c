#include "contract/blocking/partials.h"

#include "base/arithmetic.h"
#include "elementwise/update.h"
#include "kernels/elementwise/leaves.h"

#include <string.h>

static int64_t chunk_start(const weft_blocking *blocking, int64_t chunk)
{
    return weft_part_start(blocking->boxes[WEFT_K].count, blocking->chunks, chunk);
}

int64_t weft_branch_start(const weft_blocking *blocking, int64_t branch)
{
    return chunk_start(blocking, branch * (blocking->chunks / blocking->branches));
}

/* The stack is a binary counter: the copies in use stand for the ones in a chunk's number. */
weft_partial weft_partial_of(const weft_blocking *blocking, int64_t box)
{
    if (blocking->chunks == 1)
        return (weft_partial){0, box == 0, 0};
    int64_t chunk = ((box + 1) * blocking->chunks - 1) / blocking->boxes[WEFT_K].count;
    int64_t height = weft_stack_height(blocking, blocking->branches),
            branch = chunk >> (height - 1);
    uint64_t number = (uint64_t)(chunk - (branch << (height - 1)));
    bool closes = box + 1 == chunk_start(blocking, chunk + 1);
    return (weft_partial){branch * height + __builtin_popcountll(number),
                          box == chunk_start(blocking, chunk),
                          closes ? __builtin_ctzll(~number) : 0};
}

void weft_make_lean(weft_blocking *blocking)
{
    int64_t stride = 1;
    for (int group = 0; group < WEFT_GROUPS; group++) {
        weft_nest *nest = &blocking->problem->groups[group];
        for (int mode = 0; group != WEFT_K && mode < nest->depth; mode++) {
            nest->loops[mode].stride[WEFT_C] = stride;
            stride *= blocking->boxes[group].extent[mode];
        }
    }
    blocking->branches = 1;
    blocking->lean = true;
}

int64_t weft_copy_size(const weft_blocking *blocking)
{
    const weft_boxes *boxes = blocking->boxes;
    if (!blocking->lean)
        return (int64_t)blocking->problem->bytes[WEFT_C];
    return weft_round_up(boxes[WEFT_M].volume * boxes[WEFT_N].volume * boxes[WEFT_Z].volume *
                             blocking->problem->element,
                         WEFT_LINE);
}

/* The free modes of a block, with their strides in a copy and in the real C. */
static void nest_of_block(const weft_blocking *blocking, const weft_box *boxes, weft_nest *nest)
{
    weft_nest_clear(nest);
    for (int group = 0; group < WEFT_GROUPS; group++) {
        const weft_nest *modes = &blocking->problem->groups[group];
        for (int mode = 0; group != WEFT_K && mode < modes->depth; mode++) {
            const int64_t *stride = modes->loops[mode].stride;
            weft_nest_add(
                nest, (weft_loop){weft_box_extent(blocking, group, boxes[group].short_modes, mode),
                                  {stride[WEFT_C], blocking->lean ? stride[WEFT_REAL_C] : 0}});
        }
    }
    weft_nest_merge(nest);
}

typedef struct merging {
    const weft_blocking *blocking;
    char *c;
    int64_t copy_size;
    int merges; /* 0 to clear the block */
} merging;

void weft_add_partials(const weft_blocking *blocking, char *to, const char *from, int64_t count)
{
    weft_leaves_for(blocking->kernels->isa, blocking->problem->dtype)
        ->map[WEFT_MAP_ADD](to, to, from, count, NULL);
}

static bool merge_run(void *argument, const weft_run *run)
{
    const merging *m = argument;
    int64_t element = m->blocking->problem->element;
    int64_t length = run->stride[0] == 1 ? run->count : 1;
    for (int64_t i = 0; i < run->count; i += length) {
        char *top = m->c + (run->offset[0] + i * run->stride[0]) * element;
        if (m->merges == 0)
            memset(top, 0, (size_t)(length * element));
        for (int left = m->merges; left > 0; left--, top -= m->copy_size)
            weft_add_partials(m->blocking, top - m->copy_size, top, length);
    }
    return true;
}

static void visit_block(const weft_box *boxes, merging *m)
{
    weft_nest nest;
    nest_of_block(m->blocking, boxes, &nest);
    weft_recurse(&nest, 0, weft_nest_size(&nest), 0, merge_run, m);
}

void weft_clear_block(const weft_blocking *blocking, const weft_box *boxes, char *c)
{
    visit_block(boxes, &(merging){blocking, c, 0, 0});
}

void weft_merge_block(const weft_blocking *blocking, const weft_box *boxes, char *c, int merges)
{
    if (merges > 0)
        visit_block(boxes, &(merging){blocking, c, weft_copy_size(blocking), merges});
}

void weft_deliver(const weft_blocking *blocking, const weft_call *call, const weft_nest *nest,
                  const char *sums, char *output)
{
    int64_t extents[WEFT_MAX_ORDER], strides[2][WEFT_MAX_ORDER];
    for (int mode = 0; mode < nest->depth; mode++) {
        extents[mode] = nest->loops[mode].extent;
        strides[0][mode] = nest->loops[mode].stride[0];
        strides[1][mode] = nest->loops[mode].stride[1];
    }
    weft_iter from = {(void *)sums, blocking->problem->dtype, nest->depth, extents, strides[0], 0};
    weft_iter to = {output, from.dtype, nest->depth, extents, strides[1], 0};
    weft_update_in_runs(call->ctx, &call->scaling.alpha, false, from, &call->scaling.beta, to);
}

void weft_deliver_block(const weft_blocking *blocking, const weft_call *call, const weft_box *boxes,
                        const char *c)
{
    weft_nest nest;
    nest_of_block(blocking, boxes, &nest);
    char *output = call->output;
    for (int group = 0; group < WEFT_GROUPS; group++)
        output += boxes[group].offset[WEFT_REAL_C];
    weft_deliver(blocking, call, &nest, c, output);
}
