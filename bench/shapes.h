/* Cases: an einsum with its extents, type and layout, and operands for it in the arena. */
#ifndef BENCH_SHAPES_H
#define BENCH_SHAPES_H

#include "harness.h"

/* A label is the place of its letter in this list. */
#define BENCH_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

enum { MOST_LETTERS = sizeof BENCH_LETTERS - 1, MOST_INPUTS = 8, MOST_OPERANDS = MOST_INPUTS + 1 };

typedef struct bench_shape {
    int64_t extents[MOST_LETTERS]; /* by label; 0 for those not used */
    int number;                    /* in its suite, from 1 */
    int count;                     /* of inputs; the output comes after them */
    weft_dtype dtype;
    bench_layout layout;
    bool unaligned; /* each operand begins 16 bytes past a cache line, as malloc's large ones do */
    bool same;      /* the two inputs are one array */
    char name[160];
    char spec[128];
    char family[FAMILY_SIZE]; /* empty if its suite has no families */
    char terms[MOST_OPERANDS][MOST_LETTERS + 1];
} bench_shape;

/* It points into itself, so it cannot be moved. */
typedef struct bench_operands {
    const bench_shape *shape;
    weft_operand operands[MOST_OPERANDS];
    const void *inputs[MOST_INPUTS];
    int64_t extents[MOST_OPERANDS][MOST_LETTERS], strides[MOST_OPERANDS][MOST_LETTERS];
    int labels[MOST_OPERANDS][MOST_LETTERS];
    /* In elements: of the first element, and of all the storage. */
    int64_t starts[MOST_OPERANDS], sizes[MOST_OPERANDS];
} bench_operands;

typedef void bench_visit(const bench_options *options, const bench_shape *shape);

int bench_label(char letter);

/* The type as a case file spells it, like "f8". */
const char *bench_type_code(weft_dtype dtype);

/* The layout that the first `length` characters of `word` name, or -1. */
int bench_layout_named(const char *word, size_t length);

/* A case in the options' type and layout. `words` has the extents, like "a=4 b=5" or "a=4,b=5", and
 * may have a layout's name, "aligned", "unaligned" and "same". */
bench_shape bench_shape_parse(const bench_options *options, const char *spec, const char *words);

/* A line of a case file: `[TYPE] SPEC WORD...`. It overwrites the line. A case with a type of its
 * own is last-order and unaligned, as NumPy's arrays are, unless its words say otherwise. */
bench_shape bench_shape_read(const bench_options *options, char *line);

/* Prints the line from which bench_shape_read makes the same case under any options. */
void bench_shape_print(const bench_shape *shape);

/* The operations and bytes of the case; its time and threads are left 0. A Gram product counts half
 * its operations and one input, and a chain counts the operations of its best order. */
bench_result bench_shape_work(const bench_shape *shape);

/* The case with this number in the random suite. It depends on the seed and the number alone. */
bench_shape bench_random_shape(uint64_t seed, int number);

/* Calls `visit` on the cases that --only and --family select from the suite of this name: "random",
 * or that of a case file. */
void bench_each_shape(const bench_options *options, const char *suite, bench_visit *visit);

/* Prints the selected cases of a suite as a case file. */
void bench_list_shapes(const bench_options *options, const char *suite);

/* Lays the operands out, without data. */
void bench_operands_describe(const bench_shape *shape, bench_operands *made);

/* The same, with random data in the arena. */
void bench_operands_create(const bench_shape *shape, bench_operands *made);

/* Views of the start of other operands, for a shape with smaller extents. */
void bench_operands_narrow(const bench_operands *whole, const bench_shape *shape,
                           bench_operands *made);

/* Fails unless a sample of the output agrees with plain loops. Then spoils that sample, so that the
 * next run must write it again to pass. */
void bench_operands_verify(const bench_operands *made);

void bench_operands_execute(const bench_operands *made, const weft_plan *plan);

/* Plans the case, then times and verifies it. */
bench_result bench_operands_measure(const bench_options *options, const bench_operands *made,
                                    const weft_context *ctx);

/* Measures and reports on every thread count: the same operands, or a set for each. */
void bench_run_teams(const bench_options *options, const bench_operands *made, bool one_each);

/* The same, after creating them. */
void bench_run_shape(const bench_options *options, const bench_shape *shape);

#endif
