/* Orthogonal factorisations. lapack.h says what a matrix is. */
#ifndef WEFT_DECOMP_ORTHOGONAL_H
#define WEFT_DECOMP_ORTHOGONAL_H

#include "decomp/job.h"

/* A matrix that is being factorised by reflections. */
typedef struct weft_reflections {
    int64_t rows, columns;
    double *matrix;  /* then R, and below it the reflections */
    double *scalars; /* taken from the job */
    int64_t *order;  /* for pivoting, room for the old number of each column of R; or NULL */
} weft_reflections;

weft_status weft_reflect(weft_job *job, weft_reflections *qr);

/* Overwrites the matrix with `count` columns of Q. It must have room for them. */
weft_status weft_form_basis(weft_job *job, const weft_reflections *qr, int64_t count);

/* Replaces an upper triangle by the R of itself with `rows` more rows, which are destroyed. */
weft_status weft_extend_triangle(weft_job *job, int64_t size, double *triangle, int64_t rows,
                                 double *more);

/* Replaces the first `given` columns by an orthonormal basis, in their order, and fills the other
 * columns with more orthonormal vectors. If `rough`, they may be only well conditioned. */
weft_status weft_orthonormalise(weft_job *job, int64_t rows, int64_t given, int64_t columns,
                                bool rough, double *matrix);

#endif
