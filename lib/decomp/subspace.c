/* The singular vectors follow from the spectrum of the unfolding's shorter side. This chooses how
 * that is found. */
#include "decomp/subspace.h"

#include "base/arithmetic.h"
#include "decomp/gram.h"
#include "decomp/orthogonal.h"
#include "decomp/spectrum.h"
#include "decomp/symmetric.h"

#include <math.h>
#include <weft/iter_algorithms.h>

/* The vectors beyond the rank that a tilt turns towards. */
enum { SPARE_VECTORS = 4 };

/* The error of an eigenvalue of a Gram matrix, relative to the largest. */
static const double rounding = 4 * DBL_EPSILON;

/* LAPACK is quicker on a side that is short, or not much longer than the block. */
static bool suits_iteration(const weft_spectrum *found, int64_t wanted)
{
    enum { SHORT_SIDE = 48 };
    return found->size > SHORT_SIDE && 3 * weft_block_for(wanted) <= found->size;
}

/* Whether a Gram matrix would take longer than a few passes over the tensor, or too much memory. */
static bool is_long(const weft_spectrum *found, int64_t wanted)
{
    enum { LEAST_SIDE = 384, MOST_SIDE = 2048, SIDE_PER_VECTOR = 32 };
    return suits_iteration(found, wanted) && found->size > LEAST_SIDE &&
           found->size > weft_min(SIDE_PER_VECTOR * weft_block_for(wanted), MOST_SIDE);
}

/* Whether the choice of the subspace would hang on rounding errors. Float has no such digits. */
static bool is_unresolved(const weft_spectrum *found, const weft_subspace *wanted)
{
    if (weft_is_single(found->x->dtype) || found->values[0] <= 0)
        return false;
    if (wanted->may_shrink && wanted->allowance < 100 * (double)found->size * found->noise)
        return true;
    return wanted->rank < found->size && found->values[wanted->rank - 1] < 1000 * found->noise;
}

static weft_status analyse_gram(weft_fitting *fit, const weft_subspace *wanted,
                                weft_spectrum *found)
{
    weft_job *job = &fit->job;
    int64_t size = found->size;
    WEFT_TRY(weft_job_matrix(job, size, size, &found->gram));
    WEFT_TRY(weft_gram(fit, found->x, found->side, found->gram));
    found->trace = 0;
    for (int64_t row = 0; row < size; row++)
        found->trace += found->gram[row * (size + 1) * weft_parts(job)];
    int mark = job->taken;
    bool settled = false;
    if (!wanted->may_shrink && suits_iteration(found, wanted->rank))
        WEFT_TRY(weft_spectrum_by_iteration(fit, wanted->rank, wanted->guess, found, &settled));
    if (!settled) {
        job->taken = mark;
        int64_t spare = wanted->tilt > 0 ? SPARE_VECTORS : 0;
        found->count = wanted->may_shrink ? size : weft_min(wanted->rank + spare, size);
        WEFT_TRY(weft_job_matrix(job, size, found->count, &found->vectors));
        WEFT_TRY(weft_job_matrix(job, size, 1, &found->values));
        WEFT_TRY(weft_eigen(job, size, found->gram, found->count, found->values, found->vectors));
    }
    found->noise = rounding * found->values[0];
    return WEFT_OK;
}

/* The squares beyond the values that are known. */
static double unknown_part(const weft_spectrum *found, int64_t count)
{
    double rest = found->trace;
    for (int64_t known = 0; known < count; known++)
        rest -= found->values[known];
    return count == found->size ? 0 : rest;
}

/* Without a Gram matrix. For a tolerance the block doubles until it is enough, which the difference
 * from the trace can tell only if the allowance is well above its rounding. */
static weft_status analyse_long(weft_fitting *fit, const weft_subspace *wanted,
                                weft_spectrum *found, bool *done)
{
    enum { FIRST_RANK = 8 };
    int mark = fit->job.taken;
    double norm = fit->norm;
    *done = false;
    int64_t rank = wanted->may_shrink ? weft_min(FIRST_RANK, wanted->rank) : wanted->rank;
    /* The products are in the tensor's own type, and square its norm. */
    bool in_range =
        weft_is_single(found->x->dtype) ? norm > 0x1p-40 && norm < 0x1p40 : fit->scale == 1;
    if (!is_long(found, rank) || !in_range)
        return WEFT_OK;
    if (found->x->data != fit->a.data || weft_gaps_are_whole(&fit->gaps))
        WEFT_TRY(weft_iter_norm(fit->job.ctx, weft_labelled_iter(found->x), &norm));
    found->trace = norm * norm;
    found->noise = 4 * weft_epsilon_of(found->x->dtype) * found->trace;
    if (wanted->may_shrink && wanted->allowance < 20 * found->noise)
        return WEFT_OK;
    for (; !*done && is_long(found, rank); rank = weft_min(2 * rank, wanted->rank)) {
        bool settled;
        fit->job.taken = mark;
        WEFT_TRY(weft_spectrum_by_iteration(fit, rank, wanted->guess, found, &settled));
        *done =
            rank == wanted->rank || unknown_part(found, rank) + found->noise <= wanted->allowance;
    }
    found->trace += wanted->may_shrink ? found->noise : 0;
    found->noise = 0;
    return WEFT_OK;
}

static weft_status analyse(weft_fitting *fit, const weft_subspace *wanted, weft_spectrum *found)
{
    int mark = fit->job.taken;
    bool done;
    WEFT_TRY(analyse_long(fit, wanted, found, &done));
    if (done)
        return WEFT_OK;
    fit->job.taken = mark;
    WEFT_TRY(analyse_gram(fit, wanted, found));
    if (!is_unresolved(found, wanted))
        return WEFT_OK;
    fit->job.taken = mark;
    return weft_spectrum_by_triangle(fit, found);
}

static void choose_rank(const weft_spectrum *found, weft_subspace *subspace)
{
    if (!subspace->may_shrink) {
        subspace->dropped = unknown_part(found, weft_min(subspace->rank, found->size));
        return;
    }
    int64_t rank = found->count;
    for (subspace->dropped = fmax(unknown_part(found, rank), 0); rank > 1; rank--) {
        double more = subspace->dropped + fmax(found->values[rank - 1], 0) + found->noise;
        if (rank <= subspace->rank && more > subspace->allowance)
            break;
        subspace->dropped = more;
    }
    subspace->rank = rank;
}

static weft_status tilt(weft_fitting *fit, weft_spectrum *found, int64_t count, double angle)
{
    weft_job *job = &fit->job;
    const int64_t known = weft_min(count + SPARE_VECTORS, found->count), parts = weft_parts(job);
    double *mixture, *tilted;
    WEFT_TRY(weft_job_matrix(job, known, count, &mixture));
    WEFT_TRY(weft_job_matrix(job, found->size, count, &tilted));
    weft_draw(fit->options.seed, ~(uint64_t)found->side, known * count * parts, mixture);
    /* Each entry is at least half of the largest, so that no direction is missed by chance. */
    for (int64_t at = 0; at < known * count * parts; at++)
        mixture[at] = (mixture[at] + copysign(1, mixture[at])) / 2 * angle / sqrt((double)known);
    for (int64_t column = 0; column < count; column++)
        mixture[column * (known + 1) * parts] = 1;
    weft_labelled before = weft_wide_matrix(job, found->vectors, 0, found->size, 1, known);
    weft_labelled turn = weft_wide_matrix(job, mixture, 1, known, 2, count);
    weft_labelled after = weft_wide_matrix(job, tilted, 0, found->size, 2, count);
    WEFT_TRY(weft_job_contract(job, &before, &turn, &after));
    found->vectors = tilted;
    return weft_orthonormalise(job, found->size, count, count, false, tilted);
}

/* The left singular vectors are the unfolding times the right ones, normalised. QR also copes with
 * singular values of 0, and with a rank above their number. */
static weft_status cross_over(weft_fitting *fit, const weft_spectrum *found, int64_t rows,
                              weft_subspace *subspace)
{
    weft_job *job = &fit->job;
    const weft_labelled *x = found->x;
    int64_t count = weft_min(subspace->rank, found->size);
    WEFT_TRY(weft_job_matrix(job, rows, subspace->rank, &subspace->vectors));
    weft_labelled right = weft_matrix_over(job, x, found->side, found->vectors, count);
    weft_labelled left = weft_matrix_over(job, x, ~found->side, subspace->vectors, count);
    right.conjugate = true;
    if (!weft_is_single(x->dtype)) {
        WEFT_TRY(weft_gaps_contract(job, &fit->gaps, fit->scale, x, &right, &left));
    } else {
        weft_labelled rounded, product = left;
        product.dtype = x->dtype;
        WEFT_TRY(weft_job_convert(job, &right, x->dtype, 1, &rounded));
        WEFT_TRY(weft_job_place(job, &product));
        WEFT_TRY(weft_gaps_contract(job, &fit->gaps, 1, x, &rounded, &product));
        WEFT_TRY(weft_iter_copy(job->ctx, weft_labelled_iter(&product), weft_labelled_iter(&left)));
    }
    return weft_orthonormalise(job, rows, count, subspace->rank, false, subspace->vectors);
}

weft_status weft_find_subspace(weft_fitting *fit, const weft_labelled *x, weft_mode_set rows,
                               weft_subspace *subspace)
{
    int64_t sizes[2] = {1, 1};
    for (int mode = 0; mode < x->order; mode++)
        sizes[!weft_has(rows, mode)] *= x->extents[mode];
    bool tall = sizes[1] < sizes[0];
    weft_spectrum found = {
        .x = x, .side = tall ? ~rows : rows, .size = sizes[tall], .scale = fit->scale};
    if (tall)
        subspace->guess = NULL;
    WEFT_TRY(analyse(fit, subspace, &found));
    choose_rank(&found, subspace);
    if (subspace->tilt > 0)
        WEFT_TRY(tilt(fit, &found, weft_min(subspace->rank, found.size), subspace->tilt));
    subspace->vectors = found.vectors;
    if (tall)
        WEFT_TRY(cross_over(fit, &found, sizes[0], subspace));
    for (int64_t column = 0; column < subspace->rank; column++)
        weft_fix_phase(sizes[0], subspace->vectors + column * sizes[0] * weft_parts(&fit->job),
                       x->dtype);
    return WEFT_OK;
}
