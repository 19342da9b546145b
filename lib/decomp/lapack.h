/* The small dense problems. Matrices are column-major doubles without gaps; of a symmetric one,
 * only the lower triangle is read. */
#ifndef WEFT_DECOMP_LAPACK_H
#define WEFT_DECOMP_LAPACK_H

#include "decomp/job.h"

/* Has LAPACK take the memory that it keeps for itself, or fails if there is no room for that. */
weft_status weft_lapack_prepare(const weft_job *job);

/* The `count` largest eigenvalues, descending, and their vectors. */
weft_status weft_lapack_eigen(weft_job *job, int64_t size, const double *symmetric, int64_t count,
                              double *values, double *vectors);

/* Replaces the first `given` columns by an orthonormal basis, in their order, and fills the other
 * columns with more orthonormal vectors. */
weft_status weft_lapack_orthonormalise(weft_job *job, int64_t rows, int64_t given, int64_t columns,
                                       double *matrix);

/* A matrix `root` such that `root' * root` is the pseudo-inverse of a positive semidefinite one,
 * whose eigenvalues up to `least` count as 0. */
weft_status weft_lapack_inverse_root(weft_job *job, int64_t size, const double *symmetric,
                                     double least, double *root);

#endif
