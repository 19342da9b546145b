#include "decomp/symmetric.h"

#include "decomp/lapack.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

/* Bisection and inverse iteration, which serve a part of the spectrum, cost several times as much
 * per vector as the method for all of it. */
static int64_t vectors_to_compute(int64_t size, int64_t count)
{
    return 3 * count > size ? size : count;
}

static weft_status solve_eigen(weft_job *job, int64_t size, const double *symmetric,
                               int64_t computed, double *values, double *vectors, lapack_int *found)
{
    enum { WORK = WEFT_LAPACK_WORK, INTEGER_WORK = 10 };
    int mark = job->taken;
    double *copy, *work;
    void *integers;
    WEFT_TRY(weft_job_matrix(job, size, size, &copy));
    WEFT_TRY(weft_job_matrix(job, size, WORK + WORK / 2, &work));
    WEFT_TRY(weft_job_take(job, (double)size * (INTEGER_WORK + 2) * sizeof(lapack_int), &integers));
    memcpy(copy, symmetric, weft_wide_bytes(job, size * size));
    lapack_int n = (lapack_int)size, first = n - (lapack_int)computed + 1, *support = integers,
               info;
    char range = computed == size ? 'A' : 'I';
    int saved = weft_lapack_enter();
    if (job->is_complex)
        info = LAPACKE_zheevr_work(LAPACK_COL_MAJOR, 'V', range, 'L', n, (void *)copy, n, 0, 0,
                                   first, n, 0, found, values, (void *)vectors, n, support,
                                   (void *)work, n * WORK, work + 2 * size * WORK, n * WORK,
                                   support + 2 * size, n * INTEGER_WORK);
    else
        info = LAPACKE_dsyevr_work(LAPACK_COL_MAJOR, 'V', range, 'L', n, copy, n, 0, 0, first, n, 0,
                                   found, values, vectors, n, support, work, n * WORK,
                                   support + 2 * size, n * INTEGER_WORK);
    weft_lapack_leave(saved);
    job->taken = mark;
    return weft_lapack_check_info(job, "eigensolver", info);
}

weft_status weft_eigen(weft_job *job, int64_t size, const double *symmetric, int64_t count,
                       double *values, double *vectors)
{
    int mark = job->taken;
    double *ascending, *columns;
    lapack_int found = 0;
    int64_t computed = vectors_to_compute(size, count), column = size * weft_parts(job);
    WEFT_TRY(weft_lapack_check_size(job, (double)size * WEFT_LAPACK_WORK));
    WEFT_TRY(weft_job_matrix(job, size, 1, &ascending));
    WEFT_TRY(weft_job_matrix(job, size, size, &columns));
    weft_status status = solve_eigen(job, size, symmetric, computed, ascending, columns, &found);
    /* Bisection can lose count among eigenvalues that are equal. */
    if (computed < size &&
        (status == WEFT_ERROR_UNSUPPORTED || (status == WEFT_OK && found < count)))
        status = solve_eigen(job, size, symmetric, size, ascending, columns, &found);
    WEFT_TRY(status);
    for (int64_t rank = 0; rank < count; rank++) {
        int64_t source = found - 1 - rank;
        values[rank] = ascending[source];
        memcpy(vectors + rank * column, columns + source * column, weft_wide_bytes(job, size));
    }
    job->taken = mark;
    return WEFT_OK;
}

/* The squares of the inverse add up to the reciprocals of the eigenvalues. */
bool weft_invert_cholesky(const weft_job *job, int64_t size, const double *symmetric, double least,
                          double *root)
{
    const int64_t parts = weft_parts(job), column = size * parts;
    for (int64_t j = 0; j < size; j++)
        for (int64_t at = 0; at < column; at++)
            root[at + j * column] = at < j * parts ? 0 : symmetric[at + j * column];
    lapack_int n = (lapack_int)size;
    int saved = weft_lapack_enter();
    bool regular =
        job->is_complex
            ? LAPACKE_zpotrf_work(LAPACK_COL_MAJOR, 'L', n, (void *)root, n) == 0 &&
                  LAPACKE_ztrtri_work(LAPACK_COL_MAJOR, 'L', 'N', n, (void *)root, n) == 0
            : LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', n, root, n) == 0 &&
                  LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'L', 'N', n, root, n) == 0;
    weft_lapack_leave(saved);
    return regular && weft_squares(size * column, root) * least < 1;
}

weft_status weft_inverse_root(weft_job *job, int64_t size, const double *symmetric, double least,
                              double *root)
{
    if (weft_invert_cholesky(job, size, symmetric, least, root))
        return WEFT_OK;
    int mark = job->taken;
    double *values, *vectors;
    WEFT_TRY(weft_job_matrix(job, size, 1, &values));
    WEFT_TRY(weft_job_matrix(job, size, size, &vectors));
    WEFT_TRY(weft_eigen(job, size, symmetric, size, values, vectors));
    for (int64_t row = 0; row < size; row++) {
        double scale = values[row] > least ? 1 / sqrt(values[row]) : 0;
        for (int64_t column = 0; column < size; column++)
            root[row + column * size] = scale * vectors[column + row * size];
    }
    job->taken = mark;
    return WEFT_OK;
}
