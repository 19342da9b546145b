/* Cases: an einsum of one or two inputs with its extents, and operands for it in the arena. */
#ifndef BENCH_SHAPES_H
#define BENCH_SHAPES_H

#include "harness.h"

enum { MOST_LETTERS = 26 };

typedef struct bench_shape {
    char name[128];
    char spec[96];
    int count; /* of inputs; the output comes after them */
    char terms[3][MOST_LETTERS + 1];
    int64_t extents[MOST_LETTERS]; /* by letter; 0 for those not used */
} bench_shape;

/* It points into itself, so it cannot be moved. */
typedef struct bench_operands {
    const bench_shape *shape;
    weft_operand operands[3];
    const void *inputs[2];
    int64_t extents[3][MOST_LETTERS], strides[3][MOST_LETTERS];
    int labels[3][MOST_LETTERS];
    int64_t starts[3], sizes[3]; /* in elements: of the first element, and of all the storage */
} bench_operands;

/* `extents` is like "a=4 b=5" or "a=4,b=5". */
bench_shape bench_shape_parse(const char *spec, const char *extents);

/* Calls `visit` on the selected cases of the file `name`.txt. */
void bench_each_shape(const bench_options *options, const char *name,
                      void (*visit)(const bench_options *, const bench_shape *));

/* Lays the operands out, without data. */
void bench_operands_describe(const bench_options *options, const bench_shape *shape,
                             bench_operands *made);

/* The same, with random data in the arena. */
void bench_operands_create(const bench_options *options, const bench_shape *shape,
                           bench_operands *made);

/* The operations and bytes of the case; its time and threads are left 0. */
bench_result bench_operands_work(const bench_operands *made);

/* Fails unless a sample of the output agrees with plain loops. Then spoils that sample, so that the
 * next run must write it again to pass. */
void bench_operands_verify(const bench_operands *made);

/* Plans the case, then times and verifies it. */
bench_result bench_operands_measure(const bench_options *options, const bench_operands *made,
                                    const weft_context *ctx);

/* Creates, measures and reports a case on every thread count. */
void bench_run_shape(const bench_options *options, const bench_shape *shape);

#endif
