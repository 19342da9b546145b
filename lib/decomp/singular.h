/* The singular value decomposition of a whole matrix. lapack.h says what a matrix is. */
#ifndef WEFT_DECOMP_SINGULAR_H
#define WEFT_DECOMP_SINGULAR_H

#include "decomp/job.h"

/* The matrix is left * values * right. Of each there are as many as the shorter side has. */
typedef struct weft_singular {
    double *left, *values, *right;
} weft_singular;

/* The first `count` modes of x are the rows, and the others the columns, each with the first
 * fastest. The results are taken from the job. */
weft_status weft_decompose_matrix(weft_job *job, const weft_labelled *x, int count,
                                  weft_singular *found);

#endif
