/* Loop nests: the modes of an operation with their strides in every operand, free of types. */
#ifndef WEFT_ITER_NEST_H
#define WEFT_ITER_NEST_H

#include <weft/iter.h>

/* Three operands and a spare, which can count positions in index order. */
enum { WEFT_NEST_OPERANDS = 4 };

typedef struct weft_loop {
    int64_t extent;
    int64_t stride[WEFT_NEST_OPERANDS]; /* in elements; 0 for an operand that lacks the mode */
} weft_loop;

typedef struct weft_nest {
    int depth;
    int64_t origin[WEFT_NEST_OPERANDS]; /* the offsets at which the first iteration lies */
    weft_loop loops[WEFT_MAX_ORDER];    /* innermost first */
} weft_nest;

/* Makes a nest of no loops, which has one iteration. */
static inline void weft_nest_clear(weft_nest *nest)
{
    nest->depth = 0;
    for (int operand = 0; operand < WEFT_NEST_OPERANDS; operand++)
        nest->origin[operand] = 0;
}

/* Adds a loop outside the others, unless its extent is 1. */
static inline void weft_nest_add(weft_nest *nest, weft_loop loop)
{
    if (loop.extent == 1)
        return;
    /* Field by field, since a wide load of fields that were just stored would have to wait. */
    weft_loop *added = &nest->loops[nest->depth++];
    added->extent = loop.extent;
    /* The strides of an empty mode are not checked, so they must not be computed with. */
    for (int operand = 0; operand < WEFT_NEST_OPERANDS; operand++)
        added->stride[operand] = loop.extent ? loop.stride[operand] : 0;
}

/* The nest over `count` operands of equal extents, in index order. */
void weft_nest_from_iters(weft_nest *nest, int count, const weft_iter *operands);

/* The number of iterations. */
int64_t weft_nest_size(const weft_nest *nest);

/* Orders the loops by the magnitude of their strides in `operand`, those of stride 0 last. Ties
 * keep their order. */
void weft_nest_sort(weft_nest *nest, int operand);

/* Joins neighbouring loops that are contiguous in every operand. The iterations keep their order.
 */
void weft_nest_merge(weft_nest *nest);

/* Reverses the loops that run backwards in `operand`, sorts and merges: the nest then runs through
 * it in memory order. */
void weft_nest_normalise(weft_nest *nest, int operand);

#endif
