/* The engine of the operations with a callback per element. Unlike a traversal it packs nothing, so
 * callbacks see the caller's own memory. */
#ifndef WEFT_ELEMENTWISE_VISIT_H
#define WEFT_ELEMENTWISE_VISIT_H

#include "elementwise/traversal.h"

#include <weft/iter_fibers.h>

/* A run of matching elements. */
typedef struct weft_fiber {
    char *data[WEFT_TRAVERSAL_OPERANDS];
    int64_t stride[WEFT_TRAVERSAL_OPERANDS]; /* in bytes */
    int64_t count;
    int64_t position, position_stride; /* in index order */
    int part, worker;
} weft_fiber;

/* Returns false to skip the rest of its task's range, or of its part. */
typedef bool weft_fiber_leaf(void *argument, const weft_fiber *fiber);

typedef struct weft_visit {
    int count;
    weft_iter operands[WEFT_TRAVERSAL_OPERANDS]; /* checked, and of equal extents */
    weft_execution execution;
    weft_fiber_leaf *leaf;
    void *argument;
} weft_visit;

/* Serially in index order; in parallel in the memory order of operand 0. */
void weft_run_visit(const weft_context *ctx, const weft_visit *visit);

/* Into how many parts, none of them empty, weft_run_parts() cuts: at most WEFT_PARTS. */
int weft_visit_parts(const weft_context *ctx, const weft_visit *visit);

int weft_visit_workers(const weft_context *ctx, const weft_visit *visit);

/* Cuts the index order into parts by the extents alone, and runs each in that order. */
void weft_run_parts(const weft_context *ctx, const weft_visit *visit, int workers);

static inline char *weft_fiber_at(const weft_fiber *fiber, int operand, int64_t i)
{
    return fiber->data[operand] + i * fiber->stride[operand];
}

#endif
