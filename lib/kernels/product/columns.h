/* The leaf of a matrix times a few vectors. It adds whole columns of A, each times elements of B,
 * to columns of sums. It reads a few streams from end to end, which the hardware prefetches best.
 */
#ifndef WEFT_KERNELS_PRODUCT_COLUMNS_H
#define WEFT_KERNELS_PRODUCT_COLUMNS_H

#include "kernels/product/scaling.h"

enum { WEFT_COLUMN_STREAMS = 4, WEFT_COLUMN_WIDTH = 4 };

/* So many vectors of sums stay in registers, if that is all of them. */
enum { WEFT_RESIDENT_SUMS = 4 };

/* Steps are in bytes. */
typedef struct weft_columns {
    int streams; /* WEFT_COLUMN_STREAMS, or 1 */
    int width;   /* the columns of sums, up to WEFT_COLUMN_WIDTH */
    const char *a[WEFT_COLUMN_STREAMS], *b[WEFT_COLUMN_STREAMS];
    int64_t a_step, b_step;      /* from one term of a stream to the next */
    int64_t b_apart, sums_apart; /* from one column of sums to the next */
    int64_t terms;               /* of each stream */
    int64_t bytes;               /* of a column */
} weft_columns;

/* The terms of one number from all streams are added up, and then to the sums. If a column has
 * whole vectors and a rest, a further vector of sums holds the column's last elements. Only the
 * conjugation of `scaling` is applied. */
typedef void weft_columns_leaf(const weft_columns *columns, const weft_scaling *scaling,
                               char *sums);

/* Columns whose fastest mode is summed. They are taken in segments, which are one fiber of that
 * mode, or as many as fill a vector. All is in bytes. */
typedef struct weft_segments {
    int streams; /* WEFT_COLUMN_STREAMS, or 1 */
    const char *a[WEFT_COLUMN_STREAMS];
    const char *b[WEFT_COLUMN_STREAMS]; /* the factors of a whole segment */
    int64_t segment;                    /* more than half a vector */
    int64_t bytes;                      /* of a column; its last segment may have fewer fibers */
} weft_segments;

/* Adds each segment of one column from each stream, lane by lane, to a vector of sums. Only the
 * conjugation of `scaling` is applied, without `real_b`. */
typedef void weft_segments_leaf(const weft_segments *segments, const weft_scaling *scaling,
                                char *sums);

#endif
