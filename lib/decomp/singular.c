#include "decomp/singular.h"

#include "base/arithmetic.h"
#include "decomp/lapack.h"

#include <lapacke.h>
#include <math.h>

typedef struct problem {
    lapack_int m, n, k;
    void *a;
    const weft_singular *found;
    double *reals; /* the workspace that complex routines have beside their own type's */
    lapack_int *integers;
} problem;

/* Divide and conquer is the fast driver, and QR iteration the robust one. */
static lapack_int drive(const weft_job *job, const problem *p, bool robust, void *work,
                        lapack_int size)
{
    enum { LAYOUT = LAPACK_COL_MAJOR };
    void *u = p->found->left, *v = p->found->right;
    double *s = p->found->values;
    lapack_int m = p->m, n = p->n, k = p->k, info;
    int saved = weft_lapack_enter();
    if (job->is_complex)
        info = robust ? LAPACKE_zgesvd_work(LAYOUT, 'S', 'S', m, n, p->a, m, s, u, m, v, k, work,
                                            size, p->reals)
                      : LAPACKE_zgesdd_work(LAYOUT, 'S', m, n, p->a, m, s, u, m, v, k, work, size,
                                            p->reals, p->integers);
    else
        info = robust
                   ? LAPACKE_dgesvd_work(LAYOUT, 'S', 'S', m, n, p->a, m, s, u, m, v, k, work, size)
                   : LAPACKE_dgesdd_work(LAYOUT, 'S', m, n, p->a, m, s, u, m, v, k, work, size,
                                         p->integers);
    weft_lapack_leave(saved);
    return info;
}

/* A driver destroys its matrix, so each gets a new copy. */
static weft_status attempt(weft_job *job, const weft_labelled *x, problem p, bool robust,
                           lapack_int *info)
{
    int mark = job->taken;
    double wanted[2] = {0, 0}, *work, *copy;
    WEFT_TRY(weft_job_flatten(job, x, 1, &copy));
    p.a = copy;
    WEFT_TRY(weft_lapack_check_info(job, "SVD", drive(job, &p, robust, wanted, -1)));
    WEFT_TRY(weft_lapack_check_size(job, wanted[0]));
    WEFT_TRY(weft_job_matrix(job, (int64_t)wanted[0], 1, &work));
    *info = drive(job, &p, robust, work, (lapack_int)wanted[0]);
    job->taken = mark;
    return WEFT_OK;
}

weft_status weft_decompose_matrix(weft_job *job, const weft_labelled *x, int count,
                                  weft_singular *found)
{
    int64_t sides[2] = {1, 1};
    for (int position = 0; position < x->order; position++)
        sides[position >= count] *= x->extents[position];
    int64_t k = weft_min(sides[0], sides[1]), longer = weft_max(sides[0], sides[1]);
    /* LAPACK indexes its workspace, and adds up its size, in its own integers. */
    double reals = (double)k * fmax(5.0 * (double)k + 7, 2.0 * (double)(longer + k) + 1);
    WEFT_TRY(weft_lapack_check_size(job, reals));
    WEFT_TRY(weft_job_matrix(job, sides[0], k, &found->left));
    WEFT_TRY(weft_job_matrix(job, k, 1, &found->values));
    WEFT_TRY(weft_job_matrix(job, k, sides[1], &found->right));
    int mark = job->taken;
    void *integers, *room;
    WEFT_TRY(weft_job_take(job, 8.0 * (double)k * sizeof(lapack_int), &integers));
    WEFT_TRY(weft_job_take(job, job->is_complex ? reals * sizeof(double) : 1, &room));
    problem p = {
        (lapack_int)sides[0], (lapack_int)sides[1], (lapack_int)k, NULL, found, room, integers};
    lapack_int info;
    WEFT_TRY(attempt(job, x, p, false, &info));
    if (info > 0)
        WEFT_TRY(attempt(job, x, p, true, &info));
    job->taken = mark;
    return weft_lapack_check_info(job, "SVD", info);
}
