/* The SVD and the QR factorisation across a split of the modes. LAPACK works on a copy in double.
 */
#include "base/arithmetic.h"
#include "decomp/lapack.h"
#include "decomp/orthogonal.h"
#include "decomp/results.h"
#include "decomp/singular.h"

#include <complex.h>
#include <math.h>
#include <string.h>

typedef struct split {
    weft_job job;
    const weft_tensor *a;
    int count; /* of the modes in the rows */
    const int *modes;
    int64_t most; /* the largest rank, or 0 */
    double max_error;

    weft_labelled turned; /* A with the rows' modes first */
    int64_t rows, columns, full_rank;
    double norm;
    int64_t rank;
    double discarded;
} split;

static weft_status accept(split *s)
{
    weft_job *job = &s->job;
    weft_mode_set rows;
    WEFT_TRY(weft_accept_type(job, "A", s->a, false));
    weft_labelled a = weft_labelled_of(weft_tensor_iter(s->a));
    WEFT_TRY(weft_check_modes_and_size(job, &a, 0));
    WEFT_TRY(weft_gather_modes(job->operation, "modes", s->count, s->modes, a.order, &rows));
    if (s->count == WEFT_MAX_ORDER || a.order - s->count == WEFT_MAX_ORDER)
        return WEFT_FAIL(WEFT_ERROR_LIMIT, "%s: a result would have more than %d modes",
                         job->operation, WEFT_MAX_ORDER);
    if (s->most < 0)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT,
                         "%s: max_rank is %" PRId64 ", but must be 1 or more, or 0 for no limit",
                         job->operation, s->most);
    WEFT_TRY(weft_check_max_error(job, s->max_error));
    WEFT_TRY(weft_finite_norm(job, "A", weft_labelled_iter(&a), NULL, "", &s->norm));
    s->turned = (weft_labelled){.data = a.data, .dtype = a.dtype};
    s->rows = s->columns = 1;
    for (int i = 0; i < s->count + a.order; i++) {
        int mode = i < s->count ? s->modes[i] : i - s->count;
        if (i >= s->count && weft_has(rows, mode))
            continue;
        weft_labelled_add(&s->turned, mode, a.extents[mode], a.strides[mode]);
        *(i < s->count ? &s->rows : &s->columns) *= a.extents[mode];
    }
    s->full_rank = weft_min(s->rows, s->columns);
    return weft_lapack_prepare(job);
}

/* `sizes` has the norm that each index of the bond carries. */
static void choose_rank(split *s, const double *sizes)
{
    const int64_t most = s->most ? s->most : s->full_rank;
    const double allowed = pow(fmin(s->max_error, 1), 2);
    for (s->rank = s->full_rank; s->rank > 1; s->rank--) {
        double more = s->discarded + (s->norm > 0 ? pow(sizes[s->rank - 1] / s->norm, 2) : 0);
        if (s->rank <= most && (s->max_error == 0 || more > allowed))
            break;
        s->discarded = more;
    }
}

/* A wide matrix with the rows' modes and then the bond. */
static weft_labelled left_of(const split *s, double *data)
{
    weft_labelled x = {.data = data, .dtype = weft_wide_type(&s->job)};
    int64_t stride = 1;
    for (int position = 0; position < s->count; stride *= s->turned.extents[position++])
        weft_labelled_add(&x, position, s->turned.extents[position], stride);
    weft_labelled_add(&x, WEFT_COLUMN, s->rank, stride);
    return x;
}

/* One with the bond and then the other modes, whose columns are `stride` elements apart. */
static weft_labelled right_of(const split *s, double *data, int64_t stride)
{
    weft_labelled x = {.data = data, .dtype = weft_wide_type(&s->job)};
    weft_labelled_add(&x, WEFT_COLUMN, s->rank, 1);
    for (int position = s->count; position < s->turned.order;
         stride *= s->turned.extents[position++])
        weft_labelled_add(&x, position, s->turned.extents[position], stride);
    return x;
}

static weft_status svd(split *s, weft_tensor **u, weft_tensor **values, weft_tensor **v)
{
    weft_job *job = &s->job;
    weft_singular found;
    WEFT_TRY(weft_require(job->operation, "u", u));
    WEFT_TRY(weft_require(job->operation, "s", values));
    WEFT_TRY(weft_require(job->operation, "v", v));
    WEFT_TRY(accept(s));
    WEFT_TRY(weft_decompose_matrix(job, &s->turned, s->count, &found));
    choose_rank(s, found.values);
    const int64_t parts = weft_parts(job);
    const weft_dtype dtype = s->turned.dtype;
    for (int64_t j = 0; j < s->rank; j++) {
        double complex phase = weft_fix_phase(s->rows, found.left + j * s->rows * parts, dtype);
        weft_turn(s->columns, found.right + j * parts, s->full_rank, conj(phase), job->is_complex);
    }
    weft_part results[] = {{"u", u, dtype, left_of(s, found.left)},
                           {"s", values, weft_is_single(dtype) ? WEFT_F32 : WEFT_F64,
                            weft_labelled_vector(found.values, WEFT_F64, s->rank)},
                           {"v", v, dtype, right_of(s, found.right, s->full_rank)}};
    return weft_deliver_parts(job, s->a, 3, results);
}

/* Copies the triangle out of the reflections, with its columns in their old order. */
static weft_status extract_triangle(split *s, const weft_reflections *qr, double **r,
                                    double **sizes)
{
    weft_job *job = &s->job;
    const int64_t parts = weft_parts(job), height = s->full_rank;
    WEFT_TRY(weft_job_matrix(job, height, s->columns, r));
    WEFT_TRY(weft_job_matrix(job, height, 1, sizes));
    memset(*r, 0, weft_wide_bytes(job, height * s->columns));
    memset(*sizes, 0, weft_wide_bytes(job, height));
    for (int64_t j = 0; j < s->columns; j++) {
        const double *column = qr->matrix + j * s->rows * parts;
        int64_t count = weft_min(j + 1, height);
        memcpy(*r + (qr->order ? qr->order[j] : j) * height * parts, column,
               weft_wide_bytes(job, count));
        for (int64_t at = 0; qr->order && s->norm > 0 && at < count * parts; at++)
            (*sizes)[at / parts] += pow(column[at] / s->norm, 2);
    }
    for (int64_t i = 0; i < height; i++)
        (*sizes)[i] = sqrt((*sizes)[i]) * s->norm;
    return WEFT_OK;
}

static weft_status qr(split *s, weft_tensor **q, weft_tensor **r)
{
    weft_job *job = &s->job;
    WEFT_TRY(weft_require(job->operation, "q", q));
    WEFT_TRY(weft_require(job->operation, "r", r));
    WEFT_TRY(accept(s));
    weft_reflections reflections = {.rows = s->rows, .columns = s->columns};
    void *order = NULL;
    if (s->max_error > 0 || (s->most > 0 && s->most < s->full_rank))
        WEFT_TRY(weft_job_take(job, (double)s->columns * sizeof(int64_t), &order));
    reflections.order = order;
    double *triangle, *sizes;
    WEFT_TRY(weft_job_flatten(job, &s->turned, 1, &reflections.matrix));
    WEFT_TRY(weft_reflect(job, &reflections));
    WEFT_TRY(extract_triangle(s, &reflections, &triangle, &sizes));
    choose_rank(s, sizes);
    WEFT_TRY(weft_form_basis(job, &reflections, s->rank));
    /* LAPACK's diagonal is real. */
    const int64_t parts = weft_parts(job);
    for (int64_t j = 0; j < s->rank; j++)
        if (triangle[(j + (order ? reflections.order[j] : j) * s->full_rank) * parts] < 0) {
            weft_turn(s->rows, reflections.matrix + j * s->rows * parts, 1, -1, job->is_complex);
            weft_turn(s->columns, triangle + j * parts, s->full_rank, -1, job->is_complex);
        }
    weft_part results[] = {{"q", q, s->turned.dtype, left_of(s, reflections.matrix)},
                           {"r", r, s->turned.dtype, right_of(s, triangle, s->full_rank)}};
    return weft_deliver_parts(job, s->a, 2, results);
}

static weft_status finish(split *s, weft_status status, double *discarded)
{
    if (status == WEFT_OK && discarded)
        *discarded = s->discarded;
    return weft_job_end(&s->job, status);
}

weft_status weft_svd(const weft_context *ctx, const weft_tensor *a, int count, const int *modes,
                     int64_t max_rank, double max_error, weft_tensor **u, weft_tensor **s,
                     weft_tensor **v, double *discarded)
{
    split call = {.job = {.operation = "svd", .ctx = ctx},
                  .a = a,
                  .count = count,
                  .modes = modes,
                  .most = max_rank,
                  .max_error = max_error};
    return finish(&call, svd(&call, u, s, v), discarded);
}

weft_status weft_qr(const weft_context *ctx, const weft_tensor *a, int count, const int *modes,
                    int64_t max_rank, double max_error, weft_tensor **q, weft_tensor **r,
                    double *discarded)
{
    split call = {.job = {.operation = "qr", .ctx = ctx},
                  .a = a,
                  .count = count,
                  .modes = modes,
                  .most = max_rank,
                  .max_error = max_error};
    return finish(&call, qr(&call, q, r), discarded);
}
