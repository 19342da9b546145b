/* How a reduction along modes is cut up. The results go in blocks, the terms of a block in chunks,
 * and a chunk to the leaves in sheets. All of it follows from extents, strides and type alone.
 *
 * Complex numbers are taken as reals, so each has two results, which lie side by side. */
#ifndef WEFT_ELEMENTWISE_REDUCTION_PLAN_H
#define WEFT_ELEMENTWISE_REDUCTION_PLAN_H

#include "iter/nest.h"
#include "kernels/elementwise/leaves.h"

enum {
    WEFT_BLOCK_RESULTS = 512, /* a row of floats is then 2 KiB, and the totals fit a small stack */
    WEFT_REDUCED_INPUT = 0,   /* the operands of the nests, whose strides are in bytes */
    WEFT_REDUCED_OUTPUT = 1,
    WEFT_REDUCED_POSITION = 2
};

typedef enum weft_sheet_form {
    WEFT_FORM_ALONG,  /* vectors run along the terms of one result */
    WEFT_FORM_ACROSS, /* vectors run across the results */
    WEFT_FORM_RECORDS /* the same for a few results, with several terms of each in one row */
} weft_sheet_form;

typedef struct weft_reduction_plan {
    weft_reduction kind;
    weft_isa isa;
    weft_dtype dtype, result_dtype; /* real types */
    int64_t size;                   /* of `dtype` */
    int parts;                      /* 2 for complex numbers, and else 1 */
    const char *input;
    char *output;

    /* Each nest has at least one loop. `results` is `outputs` in the input, with the parts. */
    weft_nest outputs, results, terms;
    int64_t term_count;
    weft_sheet_form form;
    bool staged; /* what the vectors run along is not contiguous */

    /* The results are cut into groups, and each group into blocks of at most `width`. So a block is
     * a piece of one run of the innermost loop, or several whole runs. */
    int64_t group, width, blocks_per_group, blocks;
    int64_t chunks;
    int64_t sheet_terms; /* the most */
} weft_reduction_plan;

/* For checked operands that are not empty. `output` has the order of A, and `reduced` a bit for
 * each mode that is reduced. */
void weft_plan_reduction(const weft_context *ctx, weft_reduction kind, const weft_iter *a,
                         uint64_t reduced, const weft_iter *output, weft_reduction_plan *plan);

static inline bool weft_is_extreme(weft_reduction kind)
{
    return kind >= WEFT_MINIMUM;
}

static inline bool weft_seeks_largest(weft_reduction kind)
{
    return kind == WEFT_MAXIMUM || kind == WEFT_ARGMAX;
}

static inline bool weft_locates(weft_reduction kind)
{
    return kind == WEFT_ARGMIN || kind == WEFT_ARGMAX;
}

#endif
