/* The leading left singular vectors of an unfolding. */
#ifndef WEFT_DECOMP_SUBSPACE_H
#define WEFT_DECOMP_SUBSPACE_H

#include "decomp/fitting.h"

/* Sums of squares are those of the scaled data. */
typedef struct weft_subspace {
    int64_t rank;     /* in: that wanted, at most the extent; out: that chosen */
    bool may_shrink;  /* in: choose the least rank that drops no more than the allowance */
    double allowance; /* in */
    double dropped;   /* out: the squares of the other singular values */
    double *vectors;  /* out: column-major, orthonormal, with their signs fixed */
} weft_subspace;

/* x has all the modes of A. The caller gives back what this takes from the job. */
weft_status weft_find_subspace(weft_fitting *fit, const weft_labelled *x, int mode,
                               weft_subspace *subspace);

#endif
