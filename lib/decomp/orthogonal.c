#include "decomp/orthogonal.h"

#include "base/arithmetic.h"
#include "decomp/lapack.h"
#include "decomp/symmetric.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

enum { WORK = WEFT_LAPACK_WORK, LAYOUT = LAPACK_COL_MAJOR };

static lapack_int factorise(const weft_job *job, const weft_reflections *qr, lapack_int *pivots,
                            double *work)
{
    lapack_int m = (lapack_int)qr->rows, n = (lapack_int)qr->columns, size = (n + 1) * WORK;
    void *a = qr->matrix, *tau = qr->scalars;
    if (!pivots)
        return job->is_complex ? LAPACKE_zgeqrf_work(LAYOUT, m, n, a, m, tau, (void *)work, size)
                               : LAPACKE_dgeqrf_work(LAYOUT, m, n, a, m, tau, work, size);
    memset(pivots, 0, (size_t)n * sizeof *pivots);
    return job->is_complex ? LAPACKE_zgeqp3_work(LAYOUT, m, n, a, m, pivots, tau, (void *)work,
                                                 size, work + 2 * (int64_t)size)
                           : LAPACKE_dgeqp3_work(LAYOUT, m, n, a, m, pivots, tau, work, size);
}

weft_status weft_reflect(weft_job *job, weft_reflections *qr)
{
    WEFT_TRY(weft_lapack_check_size(job, (double)qr->rows));
    WEFT_TRY(weft_lapack_check_size(job, (double)(qr->columns + 1) * WORK));
    WEFT_TRY(weft_job_matrix(job, qr->columns, 1, &qr->scalars));
    int mark = job->taken;
    double *work;
    void *memory;
    WEFT_TRY(weft_job_matrix(job, qr->columns + 1, WORK + 1, &work));
    WEFT_TRY(weft_job_take(job, (double)qr->columns * sizeof(lapack_int), &memory));
    lapack_int *pivots = memory;
    int saved = weft_lapack_enter();
    lapack_int info = factorise(job, qr, qr->order ? pivots : NULL, work);
    weft_lapack_leave(saved);
    for (int64_t column = 0; qr->order && column < qr->columns; column++)
        qr->order[column] = pivots[column] - 1;
    job->taken = mark;
    return weft_lapack_check_info(job, "QR factorisation", info);
}

weft_status weft_form_basis(weft_job *job, const weft_reflections *qr, int64_t count)
{
    int mark = job->taken;
    double *work;
    WEFT_TRY(weft_lapack_check_size(job, (double)count * WORK));
    WEFT_TRY(weft_job_matrix(job, count, WORK, &work));
    lapack_int m = (lapack_int)qr->rows, n = (lapack_int)count;
    lapack_int k = (lapack_int)weft_min(count, qr->columns);
    void *a = qr->matrix, *tau = qr->scalars;
    int saved = weft_lapack_enter();
    lapack_int info = job->is_complex
                          ? LAPACKE_zungqr_work(LAYOUT, m, n, k, a, m, tau, (void *)work, n * WORK)
                          : LAPACKE_dorgqr_work(LAYOUT, m, n, k, a, m, tau, work, n * WORK);
    weft_lapack_leave(saved);
    job->taken = mark;
    return weft_lapack_check_info(job, "QR factorisation", info);
}

weft_status weft_extend_triangle(weft_job *job, int64_t size, double *triangle, int64_t rows,
                                 double *more)
{
    enum { BLOCK = 32 };
    int mark = job->taken;
    double *factors, *work;
    WEFT_TRY(weft_lapack_check_size(job, (double)weft_max(rows, size * BLOCK)));
    WEFT_TRY(weft_job_matrix(job, BLOCK, size, &factors));
    WEFT_TRY(weft_job_matrix(job, BLOCK, size, &work));
    lapack_int m = (lapack_int)rows, n = (lapack_int)size,
               block = (lapack_int)weft_min(BLOCK, size);
    int saved = weft_lapack_enter();
    lapack_int info =
        job->is_complex ? LAPACKE_ztpqrt_work(LAYOUT, m, n, 0, block, (void *)triangle, n,
                                              (void *)more, m, (void *)factors, block, (void *)work)
                        : LAPACKE_dtpqrt_work(LAYOUT, m, n, 0, block, triangle, n, more, m, factors,
                                              block, work);
    weft_lapack_leave(saved);
    job->taken = mark;
    return weft_lapack_check_info(job, "QR factorisation", info);
}

/* Divides rows and columns by the roots of the diagonal. False if one of those is no use. */
static bool equilibrate(const weft_job *job, int64_t size, double *gram, double *scales)
{
    const int64_t parts = weft_parts(job);
    for (int64_t j = 0; j < size; j++) {
        double square = gram[j * (size + 1) * parts];
        if (!isnormal(square) || square < 0x1p-900)
            return false;
        scales[j] = 1 / sqrt(square);
    }
    for (int64_t j = 0; j < size; j++)
        for (int64_t i = j; i < size; i++)
            weft_scale(parts, gram + (i + j * size) * parts, scales[i] * scales[j]);
    return true;
}

/* One step through the Cholesky factor of the Gram matrix, whose large work is contractions. It
 * squares the condition, so it is left undone if that is too much. */
static weft_status divide_by_root(weft_job *job, int64_t rows, int64_t count, double *matrix,
                                  bool *done)
{
    static const double least_eigenvalue = 1e-12;
    int mark = job->taken;
    double *gram, *root, *scales, *result;
    WEFT_TRY(weft_job_matrix(job, count, count, &gram));
    WEFT_TRY(weft_job_matrix(job, count, count, &root));
    WEFT_TRY(weft_job_matrix(job, count, 1, &scales));
    WEFT_TRY(weft_job_matrix(job, rows, count, &result));
    weft_labelled left = weft_wide_matrix(job, matrix, 0, rows, 1, count), right = left;
    weft_labelled square = weft_wide_matrix(job, gram, 1, count, 2, count);
    left.conjugate = true;
    right.labels[1] = 2;
    WEFT_TRY(weft_job_contract(job, &left, &right, &square));
    *done = equilibrate(job, count, gram, scales) &&
            weft_invert_cholesky(job, count, gram, least_eigenvalue, root);
    if (*done) {
        for (int64_t j = 0; j < count; j++)
            weft_scale(count * weft_parts(job), root + j * count * weft_parts(job), scales[j]);
        weft_labelled basis = weft_wide_matrix(job, result, 0, rows, 1, count);
        square.data = root;
        square.conjugate = true;
        WEFT_TRY(weft_job_contract(job, &right, &square, &basis));
        memcpy(matrix, result, weft_wide_bytes(job, rows * count));
    }
    job->taken = mark;
    return WEFT_OK;
}

weft_status weft_orthonormalise(weft_job *job, int64_t rows, int64_t given, int64_t columns,
                                bool rough, double *matrix)
{
    /* Below this, LAPACK's reflections are quicker than starting the contractions. */
    enum { LEAST_ELEMENTS = 512 };
    bool done = given == columns && rows * columns >= LEAST_ELEMENTS;
    for (int step = 0; done && step < (rough ? 1 : 2); step++)
        WEFT_TRY(divide_by_root(job, rows, columns, matrix, &done));
    if (done)
        return WEFT_OK;
    int mark = job->taken;
    weft_reflections qr = {.rows = rows, .columns = given, .matrix = matrix};
    WEFT_TRY(weft_reflect(job, &qr));
    WEFT_TRY(weft_form_basis(job, &qr, columns));
    job->taken = mark;
    return WEFT_OK;
}
