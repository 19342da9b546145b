/* How a problem is computed: in which form, in what boxes, and what is packed.
 *
 * Each group of modes is cut into boxes, which have an extent of their own in every mode. A block
 * is one box from each group. The order of every sum follows from the form and from the boxes and
 * chunks of K, so those depend on the shapes and the instruction set alone. The boxes of the free
 * groups also follow the caches and the thread count. */
#ifndef WEFT_CONTRACT_SCHEDULE_H
#define WEFT_CONTRACT_SCHEDULE_H

#include "contract/problem.h"
#include "kernels/product/kernels.h"
#include "runtime/context.h"

/* A sum is cut into chunks, of at least so many terms, only for an output that cannot feed a large
 * team by itself. */
enum { WEFT_TINY_OUTPUT_BYTES = 1 << 20, WEFT_CHUNK_TERMS = 2048 };

typedef struct weft_boxes {
    int64_t extent[WEFT_MAX_ORDER]; /* of a whole box; the last along a mode may be shorter */
    int64_t volume;                 /* of a whole box */
    int64_t count;
} weft_boxes;

typedef struct weft_schedule {
    weft_problem problem;
    const weft_product_kernels *kernels;
    const struct weft_strategy *strategy;
    double cycles; /* the estimate for one core */

    /* Set by the strategy. */
    weft_form form;
    bool pack[2];    /* an operand is also packed where it cannot be read in place */
    bool sequential; /* A is read in a few long streams, which the hardware prefetches best */
    bool late; /* a block takes so long that what it prefetched early would be evicted again */
    int64_t budget[WEFT_GROUPS]; /* the largest volume of a box */
    bool padded;                 /* every fiber of M's first mode begins a new vector */
    bool shuffles;               /* rows are bundled, where they are regular enough */
    bool staged;    /* C's fastest mode leads Z, and a box of it is collected and then transposed */
    int64_t slices; /* of that box at a time, in whole lines */
    weft_boxes boxes[WEFT_GROUPS];
    int64_t chunks; /* of the boxes of K; if more than 1, each has a dense C of its own */
    int64_t final_strides[WEFT_MAX_ORDER]; /* then, of the real C, in the modes of M, N and Z */
    int tile_rows, tile_columns;
    bool panels; /* B is packed in panels, and `tile_columns` is for the columns left over */
    bool prefetch[WEFT_OPERANDS];
    int64_t stretch; /* terms (in the dot form, vectors) between two rounds of prefetching */
    bool stream;     /* C is too large for the caches, and the tiles fill whole lines of it */
    int threads;     /* those that the boxes were balanced for */
} weft_schedule;

/* Completes a schedule that has its problem, which is not empty, and its kernels. */
void weft_schedule_make(const weft_context *ctx, weft_schedule *schedule);

/* The columns of the tile that does most of the work. */
static inline int weft_tile_width(const weft_schedule *schedule)
{
    return schedule->panels ? schedule->kernels->panel : schedule->tile_columns;
}

/* The estimate, for weft_workers_for. */
static inline double weft_schedule_nanoseconds(const weft_schedule *schedule)
{
    return schedule->cycles / 3;
}

#endif
