/* The leaves of reductions along modes. Each takes a sheet of terms into the totals of a few
 * results, in an order that the sheet's extents fix. */
#ifndef WEFT_KERNELS_ELEMENTWISE_SHEET_H
#define WEFT_KERNELS_ELEMENTWISE_SHEET_H

#include <weft/iter_algorithms.h>

enum { WEFT_REDUCTION_END = WEFT_ARGMAX + 1 };

/* Arrays with an entry for each result. For a term x, the reductions keep:
 *
 *   sum, mean   value: the sum of x, as a double, or for WEFT_SUM of integers as a uint64
 *   variance    value: the sum of x - basis; squares: the sum of its squares
 *   norm        value: the sum of the squares of x * basis
 *   extremes    value: the best x, in its own type; position: where it is, if that is wanted
 */
typedef struct weft_totals {
    void *value;
    double *basis;
    union {
        double *squares;
        int64_t *position;
    };
} weft_totals;

/* `terms` terms for each of `results` results, both at least 1. The terms are below 2^16. */
typedef struct weft_sheet {
    const char *data;
    int64_t results, terms;
    int64_t stride;         /* in bytes, in the direction that is not contiguous */
    int64_t first;          /* the entry of the first result in the totals */
    int64_t position, step; /* of the first term, and up to the next */
    bool largest;           /* which extreme */
    bool starts;            /* `along` is to make the first term the basis of a variance */
} weft_sheet;

typedef void weft_sheet_leaf(const weft_sheet *sheet, const weft_totals *totals);

typedef struct weft_sheet_leaves {
    /* The terms of a result are contiguous. A tie goes to the lower position. */
    weft_sheet_leaf *along;
    /* The results of a term are contiguous. A tie goes to the term that came first. */
    weft_sheet_leaf *across;
} weft_sheet_leaves;

#endif
