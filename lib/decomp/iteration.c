/* Subspace iteration with Chebyshev's polynomials, which raise the wanted eigenvalues above those
 * below the block far sooner than powers do. All the large work is contractions. */
#include "base/arithmetic.h"
#include "decomp/gram.h"
#include "decomp/orthogonal.h"
#include "decomp/spectrum.h"
#include "decomp/symmetric.h"

#include <math.h>
#include <string.h>
#include <weft/iter_algorithms.h>

/* The most products with the matrix: with a Gram matrix, and where each reads the tensor twice. */
enum { MOST_GRAM_STEPS = 400, MOST_TENSOR_STEPS = 40 };

enum { ROW, COLUMN, OTHER };

typedef struct iteration {
    weft_fitting *fit;
    weft_spectrum *found;
    int64_t wanted, doubles; /* the latter in a block */
    double *basis, *image;   /* a block, and the matrix times it */
    double *spare;
    int steps_left;
} iteration;

static weft_labelled block_of(const iteration *it, double *data, int rows, int columns)
{
    return weft_wide_matrix(&it->fit->job, data, rows, it->found->size, columns, it->found->count);
}

static void swap(double **a, double **b)
{
    double *held = *a;
    *a = *b;
    *b = held;
}

/* The Ritz values and the rotation to their vectors, from the tensor times the basis. */
static weft_status analyse_half(const iteration *it, const weft_labelled *half, double *rotation)
{
    weft_labelled plain = *half;
    for (int mode = 0; mode < plain.order; mode++)
        plain.labels[mode] = mode;
    weft_spectrum small = {.x = &plain,
                           .side = weft_only(__builtin_ctzll(it->found->side)),
                           .size = it->found->count,
                           .scale = 1};
    WEFT_TRY(weft_spectrum_by_triangle(it->fit, &small));
    memcpy(it->found->values, small.values, (size_t)small.size * sizeof(double));
    memcpy(rotation, small.vectors, weft_wide_bytes(&it->fit->job, small.size * small.size));
    return WEFT_OK;
}

/* As X * (X' * from), in the tensor's own type. */
static weft_status multiply_by_tensor(const iteration *it, double *from, double *to,
                                      double *rotation)
{
    weft_fitting *fit = it->fit;
    weft_job *job = &fit->job;
    const weft_spectrum *found = it->found;
    weft_labelled block = weft_matrix_over(job, found->x, found->side, from, found->count), narrow;
    weft_labelled half = weft_with_columns(found->x, found->side, found->count);
    WEFT_TRY(weft_job_convert(job, &block, found->x->dtype, 1, &narrow));
    WEFT_TRY(weft_job_place(job, &half));
    narrow.conjugate = true;
    WEFT_TRY(weft_gaps_contract(job, &fit->gaps, 1, found->x, &narrow, &half));
    if (rotation)
        WEFT_TRY(analyse_half(it, &half, rotation));
    half.conjugate = true;
    narrow.conjugate = false;
    WEFT_TRY(weft_gaps_contract(job, &fit->gaps, 1, found->x, &half, &narrow));
    block.data = to;
    return weft_iter_copy(job->ctx, weft_labelled_iter(&narrow), weft_labelled_iter(&block));
}

static weft_status multiply_by_gram(const iteration *it, double *from, double *to, double *rotation)
{
    weft_job *job = &it->fit->job;
    const weft_spectrum *found = it->found;
    weft_labelled gram = weft_wide_matrix(job, found->gram, ROW, found->size, OTHER, found->size);
    weft_labelled block = block_of(it, from, OTHER, COLUMN), image = block_of(it, to, ROW, COLUMN);
    WEFT_TRY(weft_job_contract(job, &gram, &block, &image));
    if (!rotation)
        return WEFT_OK;
    double *small;
    WEFT_TRY(weft_job_matrix(job, found->count, found->count, &small));
    weft_labelled square = weft_wide_matrix(job, small, OTHER, found->count, COLUMN, found->count);
    block = block_of(it, from, ROW, OTHER);
    block.conjugate = true;
    WEFT_TRY(weft_job_contract(job, &block, &image, &square));
    return weft_eigen(job, found->count, small, found->count, found->values, rotation);
}

/* The image of the basis. With a `rotation`, the basis is orthonormal and is analysed too. */
static weft_status multiply(iteration *it, double *rotation)
{
    int mark = it->fit->job.taken;
    it->steps_left--;
    WEFT_TRY((it->found->gram ? multiply_by_gram : multiply_by_tensor)(it, it->basis, it->image,
                                                                       rotation));
    it->fit->job.taken = mark;
    return WEFT_OK;
}

static weft_status orthonormalise(const iteration *it, bool rough)
{
    const weft_spectrum *found = it->found;
    return weft_orthonormalise(&it->fit->job, found->size, found->count, found->count, rough,
                               it->basis);
}

static weft_status rotate(iteration *it, double *rotation, double **block)
{
    weft_job *job = &it->fit->job;
    int64_t count = it->found->count;
    weft_labelled before = block_of(it, *block, ROW, OTHER);
    weft_labelled turn = weft_wide_matrix(job, rotation, OTHER, count, COLUMN, count);
    weft_labelled after = block_of(it, it->spare, ROW, COLUMN);
    swap(block, &it->spare);
    return weft_job_contract(job, &before, &turn, &after);
}

/* What the wanted vectors still fail to capture, over what is good enough. That of each is about
 * its squared residual over its distance from the values below the block. */
static double shortfall(const iteration *it)
{
    const weft_spectrum *found = it->found;
    const double *values = found->values, lowest = fmax(values[found->count - 1], 0);
    const double epsilon = found->gram ? DBL_EPSILON : weft_epsilon_of(found->x->dtype);
    const double floor = 16 * epsilon * values[0];
    const int64_t column = it->doubles / found->count;
    double missed = 0, dropped = found->trace;
    for (int64_t j = 0; j < it->wanted; j++) {
        memcpy(it->spare, it->image + j * column, (size_t)column * sizeof(double));
        weft_add_scaled(column, it->spare, -values[j], it->basis + j * column);
        weft_scale(column, it->spare, 1 / values[0]);
        double residual = sqrt(weft_squares(column, it->spare)) * values[0];
        if (residual > floor)
            missed += residual * (residual / fmax(values[j] - lowest, residual));
        dropped -= values[j];
    }
    return missed / fmax(dropped, epsilon * found->trace) / (found->gram ? 1e-19 : 1e-10);
}

/* Applies the polynomial of this degree that stays within 1 from 0 to `edge`. The image is set. */
static weft_status filter(iteration *it, double edge, int degree)
{
    weft_scale(it->doubles, it->image, 2 / edge);
    weft_add_scaled(it->doubles, it->image, -1, it->basis);
    for (int done = 1;; done++) {
        swap(&it->spare, &it->basis);
        swap(&it->basis, &it->image);
        if (done == degree)
            return WEFT_OK;
        WEFT_TRY(multiply(it, NULL));
        for (int64_t at = 0; at < it->doubles; at++)
            it->image[at] = 4 / edge * it->image[at] - 2 * it->basis[at] - it->spare[at];
    }
}

/* Filters for as long as the values say that it takes. Each part ends before the largest value has
 * grown so much that it would drown the others. */
static weft_status improve(iteration *it, double short_by)
{
    enum { MOST_DEGREE = 48 };
    const weft_spectrum *found = it->found;
    const double *values = found->values, most_growth = found->gram ? 1e5 : 1e3;
    double edge = fmax(values[found->count - 1], DBL_EPSILON * values[0]);
    double rate = acosh(fmax(2 * values[it->wanted - 1] / edge - 1, 1.001));
    double fastest = acosh(fmax(2 * values[0] / edge - 1, 1.001));
    int degree = (int)fmin(ceil(log(16 * short_by) / 2 / rate), fmin(MOST_DEGREE, it->steps_left));
    for (int part = (int)fmax(log(most_growth) / fastest, 1);;) {
        WEFT_TRY(filter(it, edge, (int)weft_min(part, degree)));
        degree -= part;
        WEFT_TRY(orthonormalise(it, degree > 0));
        if (degree <= 0)
            return WEFT_OK;
        WEFT_TRY(multiply(it, NULL));
    }
}

/* Two powers of a random block find all that stands out well. */
static weft_status begin(iteration *it, const weft_labelled *guess)
{
    weft_job *job = &it->fit->job;
    weft_draw(0, (uint64_t)it->found->side, it->doubles, it->basis);
    if (guess) {
        weft_labelled first =
            weft_wide_matrix(job, it->basis, ROW, it->found->size, COLUMN, it->wanted);
        WEFT_TRY(weft_iter_copy(job->ctx, weft_labelled_iter(guess), weft_labelled_iter(&first)));
    }
    for (int power = 0; power < 2; power++) {
        WEFT_TRY(multiply(it, NULL));
        swap(&it->basis, &it->image);
        weft_scale(it->doubles, it->basis, it->found->trace > 0 ? 1 / it->found->trace : 1);
        WEFT_TRY(orthonormalise(it, power == 0));
    }
    return WEFT_OK;
}

weft_status weft_spectrum_by_iteration(weft_fitting *fit, int64_t wanted,
                                       const weft_labelled *guess, weft_spectrum *found,
                                       bool *settled)
{
    weft_job *job = &fit->job;
    const int64_t count = found->count = weft_block_for(wanted);
    iteration it = {.fit = fit,
                    .found = found,
                    .wanted = wanted,
                    .doubles = found->size * count * weft_parts(job),
                    .steps_left = found->gram ? MOST_GRAM_STEPS : MOST_TENSOR_STEPS};
    double *rotation;
    WEFT_TRY(weft_job_matrix(job, count, 1, &found->values));
    WEFT_TRY(weft_job_matrix(job, count, count, &rotation));
    WEFT_TRY(weft_job_matrix(job, found->size, count, &it.basis));
    WEFT_TRY(weft_job_matrix(job, found->size, count, &it.image));
    WEFT_TRY(weft_job_matrix(job, found->size, count, &it.spare));
    WEFT_TRY(begin(&it, guess));
    for (;;) {
        WEFT_TRY(multiply(&it, rotation));
        WEFT_TRY(rotate(&it, rotation, &it.basis));
        WEFT_TRY(rotate(&it, rotation, &it.image));
        double short_by = found->values[0] > 0 ? shortfall(&it) : 0;
        *settled = short_by <= 1;
        if (*settled || it.steps_left <= 0)
            break;
        WEFT_TRY(improve(&it, short_by));
    }
    found->vectors = it.basis;
    return WEFT_OK;
}
