#include "contract/blocking/lines.h"

#include "base/arithmetic.h"
#include "contract/blocking/boxes.h"
#include "iter/recursion.h"
#include "kernels/elementwise/leaves.h"

/* A larger block would leave the cache again before its use; it is large only if used many times,
 * and then the wait for it does not matter. */
enum { MOST_LINES = 1 << 15 };

/* The lines are cut into WEFT_STRANDS parts of `length`, which take turns in the list. */
typedef struct listing {
    int64_t *lines; /* NULL while they are only counted */
    int64_t count, length;
    int64_t strand, turn; /* of the next line */
    bool aligned;
} listing;

/* A whole block as a nest in the operand's memory order. */
static void nest_of_block(const weft_blocking *blocking, int operand, weft_nest *block)
{
    weft_nest_clear(block);
    for (int group = 0; group < WEFT_GROUPS; group++)
        for (int mode = 0; mode < blocking->problem->groups[group].depth; mode++) {
            weft_loop loop = {.extent = blocking->boxes[group].extent[mode]};
            loop.stride[0] = blocking->problem->groups[group].loops[mode].stride[operand] *
                             blocking->problem->element;
            if (loop.stride[0] != 0)
                weft_nest_add(block, loop);
        }
    weft_nest_normalise(block, 0);
}

int64_t weft_count_lines(const weft_blocking *blocking, int operand)
{
    if (!blocking->prefetch[operand])
        return 0;
    weft_nest block;
    nest_of_block(blocking, operand, &block);
    if (block.depth == 0)
        return 0;
    const weft_loop *fiber = &block.loops[0];
    int64_t each = fiber->extent * weft_min(fiber->stride[0], WEFT_LINE) / WEFT_LINE + 2;
    int64_t count = weft_nest_size(&block) / fiber->extent * each;
    return count <= MOST_LINES ? count : 0;
}

/* Whether every fiber of every block begins a line, so that none spills into an extra one. */
static bool is_aligned(const weft_blocking *blocking, int operand, const char *data,
                       const weft_nest *block)
{
    int64_t bytes = (int64_t)((uintptr_t)data % WEFT_LINE) | block->origin[0];
    for (int level = 1; level < block->depth; level++)
        bytes |= block->loops[level].stride[0];
    for (int group = 0; group < WEFT_GROUPS; group++)
        for (int mode = 0; mode < blocking->problem->groups[group].depth; mode++) {
            const weft_loop *loop = &blocking->problem->groups[group].loops[mode];
            int64_t extent = blocking->boxes[group].extent[mode];
            if (extent < loop->extent)
                bytes |= extent * loop->stride[operand] * blocking->problem->element;
        }
    return bytes % WEFT_LINE == 0;
}

static void add_line(listing *list, int64_t offset)
{
    int64_t place =
        list->strand < WEFT_STRANDS ? list->turn * WEFT_STRANDS + list->strand : list->count;
    if (list->lines)
        list->lines[place] = offset;
    list->count++;
    if (++list->turn == list->length) {
        list->turn = 0;
        list->strand++;
    }
}

static bool list_fiber(void *argument, const weft_run *run)
{
    listing *list = argument;
    int64_t at = run->offset[0], last = at + (run->count - 1) * run->stride[0];
    int64_t step = weft_max(run->stride[0], WEFT_LINE);
    for (; at <= last; at += step)
        add_line(list, at);
    if (!list->aligned && at - step != last)
        add_line(list, last);
    return true;
}

int64_t weft_list_lines(const weft_blocking *blocking, int operand, const char *data,
                        int64_t *lines)
{
    if (weft_count_lines(blocking, operand) == 0)
        return 0;
    weft_nest block;
    nest_of_block(blocking, operand, &block);
    listing fiber = {.aligned = is_aligned(blocking, operand, data, &block)};
    weft_recurse(&block, 0, block.loops[0].extent, 0, list_fiber, &fiber);
    int64_t length = fiber.count * (weft_nest_size(&block) / block.loops[0].extent) / WEFT_STRANDS;
    listing list = {
        .length = length, .strand = length ? 0 : WEFT_STRANDS, .aligned = fiber.aligned};
    list.lines = lines;
    weft_recurse(&block, 0, weft_nest_size(&block), 0, list_fiber, &list);
    return list.count;
}
