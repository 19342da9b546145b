/* The _work forms allocate nothing, so that all memory is the context's. */
#include "decomp/lapack.h"

#include "decomp/lapack_threads.h"

#include <lapacke.h>
#include <math.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/mman.h>

/* Workspace per row or column: above every routine's minimum, with room for blocks of 32. */
enum { WORK = 64, INTEGER_WORK = 10 };

static weft_status check_size(const weft_job *job, int64_t size)
{
    if (size <= INT32_MAX)
        return WEFT_OK;
    return WEFT_FAIL(WEFT_ERROR_LIMIT, "%s: %" PRId64 " is past the range of LAPACK's integers",
                     job->operation, size);
}

static weft_status check_info(const weft_job *job, const char *routine, lapack_int info)
{
    if (info == 0)
        return WEFT_OK;
    return WEFT_FAIL(WEFT_ERROR_UNSUPPORTED, "%s: LAPACK's %s failed with code %d", job->operation,
                     routine, (int)info);
}

/* OpenBLAS maps a buffer of up to 128 MiB and a few pages when it first needs one, and keeps it. If
 * the mapping fails it tries again for ever. Any Cholesky factorisation needs the buffer. */
weft_status weft_lapack_prepare(const weft_job *job)
{
    enum { BUFFER_MIB = 129 };
    static atomic_bool prepared;
    if (prepared || !weft_lapack_may_be_openblas())
        return WEFT_OK;
    size_t size = (size_t)BUFFER_MIB << 20;
    void *room = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (room == MAP_FAILED)
        return WEFT_FAIL(WEFT_ERROR_MEMORY, "%s: out of memory for OpenBLAS's buffer of %d MiB",
                         job->operation, BUFFER_MIB);
    munmap(room, size);
    double one = 1;
    int saved = weft_lapack_enter();
    lapack_int info = LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', 1, &one, 1);
    weft_lapack_leave(saved);
    prepared = true;
    return check_info(job, "dpotrf", info);
}

/* Bisection and inverse iteration, which serve a part of the spectrum, cost several times as much
 * per vector as the method for all of it. */
static int64_t vectors_to_compute(int64_t size, int64_t count)
{
    return 3 * count > size ? size : count;
}

static weft_status solve_eigen(weft_job *job, int64_t size, const double *symmetric,
                               int64_t computed, double *values, double *vectors, lapack_int *found)
{
    int mark = job->taken;
    double *copy, *work;
    void *integers;
    WEFT_TRY(weft_job_doubles(job, size, size, &copy));
    WEFT_TRY(weft_job_doubles(job, size, WORK, &work));
    WEFT_TRY(weft_job_take(job, (double)size * (INTEGER_WORK + 2) * sizeof(lapack_int), &integers));
    memcpy(copy, symmetric, (size_t)(size * size) * sizeof *copy);
    lapack_int n = (lapack_int)size, *support = integers;
    int saved = weft_lapack_enter();
    lapack_int info =
        LAPACKE_dsyevr_work(LAPACK_COL_MAJOR, 'V', computed == size ? 'A' : 'I', 'L', n, copy, n, 0,
                            0, n - (lapack_int)computed + 1, n, 0, found, values, vectors, n,
                            support, work, n * WORK, support + 2 * size, n * INTEGER_WORK);
    weft_lapack_leave(saved);
    job->taken = mark;
    return check_info(job, "dsyevr", info);
}

weft_status weft_lapack_eigen(weft_job *job, int64_t size, const double *symmetric, int64_t count,
                              double *values, double *vectors)
{
    int mark = job->taken;
    double *ascending, *columns;
    lapack_int found = 0;
    int64_t computed = vectors_to_compute(size, count);
    WEFT_TRY(check_size(job, size * WORK));
    WEFT_TRY(weft_job_doubles(job, size, 1, &ascending));
    WEFT_TRY(weft_job_doubles(job, size, size, &columns));
    weft_status status = solve_eigen(job, size, symmetric, computed, ascending, columns, &found);
    /* Bisection can lose count among eigenvalues that are equal. */
    if (computed < size &&
        (status == WEFT_ERROR_UNSUPPORTED || (status == WEFT_OK && found < count)))
        status = solve_eigen(job, size, symmetric, size, ascending, columns, &found);
    WEFT_TRY(status);
    for (int64_t rank = 0; rank < count; rank++) {
        int64_t source = found - 1 - rank;
        values[rank] = ascending[source];
        memcpy(vectors + rank * size, columns + source * size, (size_t)size * sizeof *vectors);
    }
    job->taken = mark;
    return WEFT_OK;
}

weft_status weft_lapack_orthonormalise(weft_job *job, int64_t rows, int64_t given, int64_t columns,
                                       double *matrix)
{
    int mark = job->taken;
    double *scalars;
    WEFT_TRY(check_size(job, rows));
    WEFT_TRY(check_size(job, columns * WORK));
    WEFT_TRY(weft_job_doubles(job, columns, 1 + WORK, &scalars));
    double *work = scalars + columns;
    lapack_int m = (lapack_int)rows, k = (lapack_int)given, n = (lapack_int)columns;
    int saved = weft_lapack_enter();
    lapack_int info =
        LAPACKE_dgeqrf_work(LAPACK_COL_MAJOR, m, k, matrix, m, scalars, work, n * WORK);
    if (info == 0)
        info = LAPACKE_dorgqr_work(LAPACK_COL_MAJOR, m, n, k, matrix, m, scalars, work, n * WORK);
    weft_lapack_leave(saved);
    job->taken = mark;
    return check_info(job, "QR factorisation", info);
}

/* The inverse of the Cholesky factor. Its squares add up to the reciprocals of the eigenvalues. */
static bool invert_cholesky(int64_t size, const double *symmetric, double least, double *root)
{
    for (int64_t column = 0; column < size; column++)
        for (int64_t row = 0; row < size; row++)
            root[row + column * size] = row < column ? 0 : symmetric[row + column * size];
    lapack_int n = (lapack_int)size;
    int saved = weft_lapack_enter();
    bool regular = LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', n, root, n) == 0 &&
                   LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'L', 'N', n, root, n) == 0;
    weft_lapack_leave(saved);
    double squares = 0;
    for (int64_t at = 0; at < size * size; at++)
        squares += root[at] * root[at];
    return regular && squares * least < 1;
}

weft_status weft_lapack_inverse_root(weft_job *job, int64_t size, const double *symmetric,
                                     double least, double *root)
{
    if (invert_cholesky(size, symmetric, least, root))
        return WEFT_OK;
    int mark = job->taken;
    double *values, *vectors;
    WEFT_TRY(weft_job_doubles(job, size, 1, &values));
    WEFT_TRY(weft_job_doubles(job, size, size, &vectors));
    WEFT_TRY(weft_lapack_eigen(job, size, symmetric, size, values, vectors));
    for (int64_t row = 0; row < size; row++) {
        double scale = values[row] > least ? 1 / sqrt(values[row]) : 0;
        for (int64_t column = 0; column < size; column++)
            root[row + column * size] = scale * vectors[column + row * size];
    }
    job->taken = mark;
    return WEFT_OK;
}
