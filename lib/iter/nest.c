#include "iter/nest.h"

#include "base/arithmetic.h"

void weft_nest_from_iters(weft_nest *nest, int count, const weft_iter *operands)
{
    weft_nest_clear(nest);
    for (int mode = 0; mode < operands[0].order; mode++) {
        weft_loop loop = {.extent = operands[0].extents[mode]};
        for (int operand = 0; operand < count; operand++)
            loop.stride[operand] = operands[operand].strides[mode];
        weft_nest_add(nest, loop);
    }
}

int64_t weft_nest_size(const weft_nest *nest)
{
    int64_t size = 1;
    for (int level = 0; level < nest->depth; level++)
        size *= nest->loops[level].extent;
    return size;
}

static void flip(weft_nest *nest, int operand)
{
    for (int level = 0; level < nest->depth; level++) {
        weft_loop *loop = &nest->loops[level];
        if (loop->stride[operand] >= 0)
            continue;
        for (int other = 0; other < WEFT_NEST_OPERANDS; other++) {
            nest->origin[other] += loop->stride[other] * (loop->extent - 1);
            loop->stride[other] = -loop->stride[other];
        }
    }
}

static int64_t sort_key(const weft_loop *loop, int operand)
{
    return loop->stride[operand] ? weft_magnitude(loop->stride[operand]) : INT64_MAX;
}

void weft_nest_sort(weft_nest *nest, int operand)
{
    for (int level = 1; level < nest->depth; level++) {
        weft_loop moved = nest->loops[level];
        int at = level;
        for (; at > 0 && sort_key(&nest->loops[at - 1], operand) > sort_key(&moved, operand); at--)
            nest->loops[at] = nest->loops[at - 1];
        nest->loops[at] = moved;
    }
}

static bool continues(const weft_loop *inner, const weft_loop *outer)
{
    for (int operand = 0; operand < WEFT_NEST_OPERANDS; operand++)
        if (outer->stride[operand] != inner->stride[operand] * inner->extent)
            return false;
    return true;
}

void weft_nest_merge(weft_nest *nest)
{
    int kept = 0;
    for (int level = 0; level < nest->depth; level++) {
        if (kept > 0 && continues(&nest->loops[kept - 1], &nest->loops[level]))
            nest->loops[kept - 1].extent *= nest->loops[level].extent;
        else
            nest->loops[kept++] = nest->loops[level];
    }
    nest->depth = kept;
}

void weft_nest_normalise(weft_nest *nest, int operand)
{
    flip(nest, operand);
    weft_nest_sort(nest, operand);
    weft_nest_merge(nest);
}
