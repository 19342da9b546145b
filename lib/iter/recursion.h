/* The one recursion behind every operation, and its split into tasks.
 *
 * The iterations of a nest are numbered with the innermost loop fastest. A range of those numbers
 * is a slab of the outermost loop, and reaches into the next loops only at its two ends: so the
 * split cuts the outermost dimension, and takes in the next ones when that is too short. */
#ifndef WEFT_ITER_RECURSION_H
#define WEFT_ITER_RECURSION_H

#include "iter/nest.h"
#include "runtime/context.h"

/* A run of the innermost loop, at which the recursion ends. */
typedef struct weft_run {
    int64_t offset[WEFT_NEST_OPERANDS]; /* of its first iteration, in each operand */
    const int64_t *stride;              /* of the innermost loop, in each operand */
    int64_t count;                      /* at least 1 */
    int64_t position;                   /* the number of its first iteration */
    int worker;
} weft_run;

/* Returns false to skip the rest of the range that it is in. */
typedef bool weft_leaf(void *argument, const weft_run *run);

/* Calls the leaf on iterations first to end - 1, in order. Returns false if the leaf did. */
bool weft_recurse(const weft_nest *nest, int64_t first, int64_t end, int worker, weft_leaf *leaf,
                  void *argument);

/* Runs the recursion over all iterations on `workers` tasks (see weft_workers_for), cutting only
 * at multiples of `unit` iterations. A task takes at least `grain` units at a time. One worker is
 * the serial fallback: the same recursion, not cut. */
void weft_split(const weft_context *ctx, const weft_nest *nest, int workers, int64_t unit,
                int64_t grain, weft_leaf *leaf, void *argument);

#endif
