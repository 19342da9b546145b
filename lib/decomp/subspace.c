/* The singular vectors are eigenvectors of the Gram matrix of the unfolding's shorter side. */
#include "decomp/subspace.h"

#include "base/arithmetic.h"
#include "decomp/gram.h"
#include "decomp/lapack.h"

#include <math.h>
#include <weft/iter_algorithms.h>

/* The error of an eigenvalue, relative to the largest of its matrix. */
static const double rounding = 4 * DBL_EPSILON;

/* Eigenvalues below this part of the largest are those that a refinement finds anew. */
static const double faint = 1e-8;

typedef struct spectrum {
    const weft_labelled *x;
    weft_mode_set side;
    int64_t size;
    double *gram, *values, *vectors;
    double trace, noise;
} spectrum;

/* A Gram matrix hides singular values below 1e-8 of the largest. That of the data's part along the
 * faint eigenvectors shows them, down to about 1e-10. */
static weft_status refine(weft_fitting *fit, spectrum *found)
{
    weft_job *job = &fit->job;
    int64_t size = found->size, strong = 1;
    while (strong < size && found->values[strong] > faint * found->values[0])
        strong++;
    int64_t count = size - strong;
    if (count == 0)
        return WEFT_OK;
    double *tail = found->vectors + strong * size, *rotation;
    weft_labelled basis = weft_matrix_over(found->x, found->side, tail, count);
    WEFT_TRY(weft_gram(fit, found->x, found->side, &basis, found->gram));
    WEFT_TRY(weft_job_doubles(job, count, count, &rotation));
    WEFT_TRY(weft_lapack_eigen(job, count, found->gram, count, found->values + strong, rotation));
    found->noise = rounding * found->values[strong];

    weft_labelled before = weft_labelled_matrix(tail, 0, size, 1, count);
    weft_labelled turn = weft_labelled_matrix(rotation, 1, count, 2, count);
    weft_labelled after = weft_labelled_matrix(tail, 0, size, 2, count);
    return weft_job_contract(job, &before, &turn, &after);
}

/* Whether the choice of the subspace would hang on rounding errors. Float has no such digits. */
static bool needs_refining(const spectrum *found, const weft_subspace *wanted)
{
    if (found->x->dtype == WEFT_F32 || found->values[0] <= 0)
        return false;
    if (wanted->may_shrink && wanted->allowance < 100 * (double)found->size * found->noise)
        return true;
    return wanted->rank < found->size && found->values[wanted->rank - 1] < 1000 * found->noise;
}

static weft_status analyse(weft_fitting *fit, const weft_subspace *wanted, spectrum *found)
{
    weft_job *job = &fit->job;
    int64_t size = found->size, count = wanted->may_shrink ? size : weft_min(wanted->rank, size);
    WEFT_TRY(weft_job_doubles(job, size, size, &found->gram));
    WEFT_TRY(weft_job_doubles(job, size, size, &found->vectors));
    WEFT_TRY(weft_job_doubles(job, size, 1, &found->values));
    WEFT_TRY(weft_gram(fit, found->x, found->side, NULL, found->gram));
    for (int64_t row = 0; row < size; row++)
        found->trace += found->gram[row + row * size];
    WEFT_TRY(weft_lapack_eigen(job, size, found->gram, count, found->values, found->vectors));
    found->noise = rounding * found->values[0];
    if (!needs_refining(found, wanted))
        return WEFT_OK;
    if (count < size)
        WEFT_TRY(weft_lapack_eigen(job, size, found->gram, size, found->values, found->vectors));
    return refine(fit, found);
}

static void choose_rank(const spectrum *found, weft_subspace *subspace)
{
    if (!subspace->may_shrink) {
        subspace->dropped = found->trace;
        for (int64_t kept = 0; kept < weft_min(subspace->rank, found->size); kept++)
            subspace->dropped -= found->values[kept];
        return;
    }
    int64_t rank = found->size;
    for (subspace->dropped = 0; rank > 1; rank--) {
        double more = subspace->dropped + fmax(found->values[rank - 1], 0) + found->noise;
        if (rank <= subspace->rank && more > subspace->allowance)
            break;
        subspace->dropped = more;
    }
    subspace->rank = rank;
}

/* The left singular vectors are the unfolding times the right ones, normalised. QR also copes with
 * singular values of 0, and with a rank above their number. */
static weft_status cross_over(weft_fitting *fit, const spectrum *found, int mode,
                              weft_subspace *subspace)
{
    weft_job *job = &fit->job;
    const weft_labelled *x = found->x;
    int64_t rows = x->extents[mode], count = weft_min(subspace->rank, found->size);
    WEFT_TRY(weft_job_doubles(job, rows, subspace->rank, &subspace->vectors));
    weft_labelled right = weft_matrix_over(x, found->side, found->vectors, count);
    weft_labelled left = weft_labelled_matrix(subspace->vectors, mode, rows, WEFT_COLUMN, count);
    if (x->dtype == WEFT_F64) {
        WEFT_TRY(weft_job_update(job, fit->scale, x, &right, 0, &left));
    } else {
        weft_labelled rounded, product = left;
        product.dtype = x->dtype;
        WEFT_TRY(weft_job_convert(job, &right, x->dtype, 1, &rounded));
        WEFT_TRY(weft_job_place(job, &product));
        WEFT_TRY(weft_job_contract(job, x, &rounded, &product));
        WEFT_TRY(weft_iter_copy(job->ctx, weft_labelled_iter(&product), weft_labelled_iter(&left)));
    }
    return weft_lapack_orthonormalise(job, rows, count, subspace->rank, subspace->vectors);
}

weft_status weft_find_subspace(weft_fitting *fit, const weft_labelled *x, int mode,
                               weft_subspace *subspace)
{
    int64_t rows = x->extents[mode], columns = 1;
    for (int other = 0; other < x->order; other++)
        columns *= other == mode ? 1 : x->extents[other];
    bool tall = columns < rows;
    spectrum found = {
        .x = x, .side = tall ? ~weft_only(mode) : weft_only(mode), .size = weft_min(rows, columns)};
    WEFT_TRY(analyse(fit, subspace, &found));
    choose_rank(&found, subspace);
    subspace->vectors = found.vectors;
    if (tall)
        WEFT_TRY(cross_over(fit, &found, mode, subspace));
    for (int64_t column = 0; column < subspace->rank; column++)
        weft_fix_sign(rows, subspace->vectors + column * rows, x->dtype);
    return WEFT_OK;
}
