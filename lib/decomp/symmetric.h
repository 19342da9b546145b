/* Problems of small symmetric or Hermitian matrices, of which only the lower triangle is read.
 * lapack.h says what a matrix is. */
#ifndef WEFT_DECOMP_SYMMETRIC_H
#define WEFT_DECOMP_SYMMETRIC_H

#include "decomp/job.h"

/* The `count` largest eigenvalues, descending, and their vectors. */
weft_status weft_eigen(weft_job *job, int64_t size, const double *symmetric, int64_t count,
                       double *values, double *vectors);

/* The inverse of the Cholesky factor. False if an eigenvalue may be as small as `least`. */
bool weft_invert_cholesky(const weft_job *job, int64_t size, const double *symmetric, double least,
                          double *root);

/* A matrix `root` such that `root' * root` is the pseudo-inverse of a real positive semidefinite
 * one, whose eigenvalues up to `least` count as 0. */
weft_status weft_inverse_root(weft_job *job, int64_t size, const double *symmetric, double least,
                              double *root);

#endif
