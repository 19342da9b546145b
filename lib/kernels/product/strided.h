/* The leaves that follow strides and need no tables. Each repeats one microtile through a nest of
 * loops, so a batch of tiny products is a single call. All offsets are in bytes.
 *
 * Unless they are told to be loose, they touch exactly the elements of the operands. A fiber that
 * does not fill its vectors is covered by pieces that overlap, and an element in two of them gets
 * the same bits twice. */
#ifndef WEFT_KERNELS_PRODUCT_STRIDED_H
#define WEFT_KERNELS_PRODUCT_STRIDED_H

#include "kernels/product/scaling.h"

/* What the rows of a microtile are. B is broadcast, unless it has rows too, is picked, or is in a
 * dot. */
typedef enum weft_row_kind {
    WEFT_ROWS_VECTORS,  /* whole vectors that follow each other, with the last one at `row` */
    WEFT_ROWS_ELEMENTS, /* single elements, each `row` after the one before */
    WEFT_ROWS_PAIR_8,   /* one row of two pieces of so many bytes, with the second at `row` */
    WEFT_ROWS_PAIR_16,
    WEFT_ROWS_PAIR_32,
    WEFT_ROWS_GATHERED, /* for strokes: a pair of two elements each, which are `bytes` apart in A */
    WEFT_ROWS_BATCH_VECTORS, /* as the first two, in B as well, and with one column */
    WEFT_ROWS_BATCH_ELEMENTS,
    WEFT_ROWS_DOTS, /* as the two kinds of elements, but each term is a fiber of both inputs */
    WEFT_ROWS_BATCH_DOTS,
    WEFT_ROWS_PICKED, /* the first lanes of vectors, each `row` after the one before: see below */
    WEFT_ROWS_WIDELY_PICKED,
    WEFT_ROWS_BATCH_PICKED,
    WEFT_ROWS_BATCH_WIDELY_PICKED,
    WEFT_ROW_KINDS
} weft_row_kind;

static inline bool weft_has_dots(weft_row_kind kind)
{
    return kind == WEFT_ROWS_DOTS || kind == WEFT_ROWS_BATCH_DOTS;
}

static inline bool weft_has_vector_rows(weft_row_kind kind)
{
    return kind == WEFT_ROWS_VECTORS || kind == WEFT_ROWS_BATCH_VECTORS;
}

static inline bool weft_has_element_rows(weft_row_kind kind)
{
    return kind == WEFT_ROWS_ELEMENTS || kind == WEFT_ROWS_BATCH_ELEMENTS || weft_has_dots(kind);
}

static inline bool weft_has_batch_rows(weft_row_kind kind)
{
    return kind == WEFT_ROWS_BATCH_VECTORS || kind == WEFT_ROWS_BATCH_ELEMENTS ||
           kind == WEFT_ROWS_BATCH_DOTS || kind == WEFT_ROWS_BATCH_PICKED ||
           kind == WEFT_ROWS_BATCH_WIDELY_PICKED;
}

static inline bool weft_has_paired_rows(weft_row_kind kind)
{
    return kind >= WEFT_ROWS_PAIR_8 && kind <= WEFT_ROWS_GATHERED;
}

/* The lanes of a picked vector are adjacent in C. In each input they lie within a window, which is
 * a vector's worth of memory, or within two in a row. This is 0 for the other kinds. */
static inline int weft_windows_of(weft_row_kind kind)
{
    return kind == WEFT_ROWS_PICKED || kind == WEFT_ROWS_BATCH_PICKED                 ? 1
           : kind == WEFT_ROWS_WIDELY_PICKED || kind == WEFT_ROWS_BATCH_WIDELY_PICKED ? 2
                                                                                      : 0;
}

enum { WEFT_WINDOWS = 2, WEFT_MOST_WORDS = 16 };

typedef struct weft_picking {
    const uint32_t *index; /* the 4-byte word of the windows that each word of a vector takes */
    uint32_t taken;        /* a bit for each of those that is in use; no other is read */
} weft_picking;

enum { WEFT_STRIDED_ROWS = 4, WEFT_STRIDED_COLUMNS = 8, WEFT_STRIDED_LOOPS = 6 };

enum { WEFT_SHORT_DOT_VECTORS = 4, WEFT_STEADY_TERMS = 4, WEFT_STEADY_COLUMNS = 4 };

typedef struct weft_offsets {
    int64_t a, b, c;
} weft_offsets;

/* From one term of the sum to the next. Each term has one, and the last leads back to the first. */
typedef struct weft_hop {
    int64_t a, b;
} weft_hop;

typedef struct weft_repeat {
    int64_t count;
    weft_offsets step;
} weft_repeat;

typedef struct weft_strided {
    weft_offsets start, row, column;
    const weft_hop *hops, *hops_end;
    int64_t bytes;   /* of a term of a dot, of a picked row, or of a long stroke's fiber */
    int64_t rows;    /* of a steady microtile */
    int64_t columns; /* of a stroke */
    weft_picking picking[2];
    /* Masks hide a stream from the prefetchers of AMD's cores. Loose picked rows do without: their
     * windows are loaded whole, and they are stored whole if the next row covers the excess. */
    bool loose;
    int depth;                             /* at least 1 */
    weft_repeat loops[WEFT_STRIDED_LOOPS]; /* innermost first */
} weft_strided;

/* Two streams of lines that will be needed soon. Each microtile asks for `count` lines of both, so
 * that memory is read at an even rate. */
typedef struct weft_streams {
    const char *next[2];
    int64_t step[2], count;
} weft_streams;

/* `ahead` may be NULL. */
typedef void weft_strided_leaf(const weft_strided *microtiles, const weft_scaling *scaling,
                               const char *a, const char *b, char *c, weft_streams *ahead);

/* By kind, rows - 1 and columns - 1. NULL where there is none, and then also for all larger
 * microtiles. Those of one element or one vector always exist. */
typedef struct weft_strided_leaves {
    weft_strided_leaf *leaf[WEFT_ROW_KINDS][WEFT_STRIDED_ROWS][WEFT_STRIDED_COLUMNS];

    /* Two quicker forms with the same bits. They serve only if alpha is 1 and beta 0, and without
     * `real_b`.
     *
     * Short dots are the tallest ones with one column, if the sum is one fiber and the rows are
     * adjacent in C. By whether the rows are of the batch, and by the fiber's whole vectors. */
    weft_strided_leaf *short_dots[2][WEFT_SHORT_DOT_VECTORS + 1];
    /* A steady microtile has no loop over its terms, and keeps B in registers through the innermost
     * loop. So B must stand still in that, unless it has rows. Picked ones must be loose. By kind,
     * terms - 1 and columns - 1. */
    weft_strided_leaf *steady[WEFT_ROW_KINDS][WEFT_STEADY_TERMS][WEFT_STEADY_COLUMNS];
} weft_strided_leaves;

/* A stroke takes the place of a microtile where the sum is so short that writing C is most of the
 * work. It writes one whole fiber after the other, for any number of columns, and has no loop over
 * its terms. A short one has rows as a microtile does. A long one has a fiber of any length from
 * one vector on.
 *
 * A complex zero may get another sign than in a microtile, and `real_b` is not heeded. */
enum { WEFT_STROKE_TERMS = 6 };

/* A short stroke asks for lines before every so many columns, and a long one before each. */
enum { WEFT_PACED_COLUMNS = 8 };

/* By kind, rows or 0 for a long one, and terms - 1. NULL where there is none. */
typedef struct weft_stroke_leaves {
    weft_strided_leaf *leaf[WEFT_ROWS_GATHERED + 1][WEFT_STRIDED_ROWS + 1][WEFT_STROKE_TERMS];
} weft_stroke_leaves;

#endif
