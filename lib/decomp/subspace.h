/* The leading left singular vectors of an unfolding. */
#ifndef WEFT_DECOMP_SUBSPACE_H
#define WEFT_DECOMP_SUBSPACE_H

#include "decomp/fitting.h"

/* Sums of squares are those of the scaled data. */
typedef struct weft_subspace {
    int64_t rank;     /* in: that wanted, at most the rows; out: that chosen */
    bool may_shrink;  /* in: choose the least rank that drops no more than the allowance */
    double allowance; /* in */
    const weft_labelled *guess; /* in: NULL, or a matrix that may be near the result */
    /* In: how far each vector is turned at random towards the others and the next few. Singular
     * vectors have every symmetry of the data, and so would all sweeps that start from them. */
    double tilt;
    double dropped;  /* out: the squares of the other singular values */
    double *vectors; /* out: a wide matrix, orthonormal, with its signs fixed */
} weft_subspace;

/* Each mode of x is its own label, and those in `rows` are the rows, the first fastest. The caller
 * gives back what this takes from the job. */
weft_status weft_find_subspace(weft_fitting *fit, const weft_labelled *x, weft_mode_set rows,
                               weft_subspace *subspace);

#endif
