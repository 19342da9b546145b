/* The leading eigenvalues and vectors of X * X', where X is a scaled tensor that is unfolded with
 * some of its modes, the side, as its rows. */
#ifndef WEFT_DECOMP_SPECTRUM_H
#define WEFT_DECOMP_SPECTRUM_H

#include "decomp/fitting.h"

typedef struct weft_spectrum {
    const weft_labelled *x; /* each mode is its own label */
    weft_mode_set side;
    int64_t size; /* of the side */
    double scale;
    double *gram; /* X * X', or NULL if the side is too long for it */

    int64_t count;            /* of the values and vectors */
    double *values, *vectors; /* descending, and taken from the job */
    double trace, noise;      /* the sum of all the values, and the error of each */
} weft_spectrum;

/* All of it from a QR factorisation of X', which squares nothing and so resolves singular values
 * down to the rounding of the largest. It runs on one thread, a box of the tensor at a time. */
weft_status weft_spectrum_by_triangle(weft_fitting *fit, weft_spectrum *found);

/* The vectors that an iteration carries to find so many. */
static inline int64_t weft_block_for(int64_t wanted)
{
    return wanted + (wanted < 32 ? 8 : wanted / 4);
}

/* weft_block_for(wanted) of them by subspace iteration, with the Gram matrix if there is one, and
 * otherwise for a scale of 1. The trace must be set. `guess` is NULL, or `wanted` columns to begin
 * with. `settled` tells whether the wanted ones converged. Even if not, each value is what its
 * vector captures. */
weft_status weft_spectrum_by_iteration(weft_fitting *fit, int64_t wanted,
                                       const weft_labelled *guess, weft_spectrum *found,
                                       bool *settled);

#endif
