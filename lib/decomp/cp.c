/* CP by alternating least squares. The normal equations are solved in double for either type. */
#include "base/arithmetic.h"
#include "decomp/lapack.h"
#include "decomp/results.h"
#include "decomp/subspace.h"
#include "decomp/sweeps.h"

#include <math.h>
#include <string.h>
#include <weft/iter_algorithms.h>

/* LAPACK's integers must hold the square. */
enum { MOST_RANK = 32768 };

enum { OTHER_COLUMN = WEFT_COLUMN + WEFT_TWIN };

/* A column this far below A has no direction worth keeping. */
static const double negligible = 1e-30;

typedef struct squares {
    int64_t rank;
    double *columns[WEFT_MAX_ORDER]; /* the factors; for double, the model's own memory */
    double *grams;                   /* of each factor */
    double *weights;                 /* of the scaled data */
} squares;

static weft_labelled matrix_of(const weft_fitting *fit, int mode, double *data, int column_label)
{
    const weft_factor *factor = &fit->model.factors[mode];
    return weft_labelled_matrix(data, mode, factor->rows, column_label, factor->columns);
}

static double *gram_of(const squares *state, int mode)
{
    return state->grams + mode * state->rank * state->rank;
}

static weft_status store_factor(weft_fitting *fit, const squares *state, int mode)
{
    if (fit->a.dtype == WEFT_F64)
        return WEFT_OK;
    return weft_model_store(&fit->job, &fit->model, mode, state->columns[mode]);
}

/* Makes `fresh` the factor, with its columns' norms as the weights. In place of a column no longer
 * than `least` the old one stays, with weight 0, so that the component can come back. */
static weft_status adopt(weft_fitting *fit, squares *state, int mode, double *fresh, double least)
{
    weft_job *job = &fit->job;
    int64_t rows = fit->a.extents[mode], rank = state->rank;
    weft_labelled source = matrix_of(fit, mode, fresh, WEFT_COLUMN);
    weft_labelled norms = {state->weights, WEFT_F64, 1, {WEFT_COLUMN}, {rank}, {1}};
    WEFT_TRY(weft_job_contract(job, &source, &source, &norms));
    for (int64_t column = 0; column < rank; column++) {
        double norm = sqrt(state->weights[column]);
        state->weights[column] = norm > least ? norm : 0;
        if (norm <= least)
            continue;
        double reciprocal = 1 / norm;
        for (int64_t at = column * rows; at < (column + 1) * rows; at++)
            state->columns[mode][at] = fresh[at] * reciprocal;
    }
    weft_labelled left = matrix_of(fit, mode, state->columns[mode], WEFT_COLUMN);
    weft_labelled right = matrix_of(fit, mode, state->columns[mode], OTHER_COLUMN);
    weft_labelled gram =
        weft_labelled_matrix(gram_of(state, mode), WEFT_COLUMN, rank, OTHER_COLUMN, rank);
    WEFT_TRY(weft_job_contract(job, &left, &right, &gram));
    return store_factor(fit, state, mode);
}

static weft_status store_weights(const weft_fitting *fit, const squares *state)
{
    for (int64_t column = 0; column < state->rank; column++) {
        double weight = state->weights[column] / fit->scale;
        if (!(weight <= weft_largest_of(fit->a.dtype)))
            return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "cp: a weight overflows %s",
                             weft_dtype_name(fit->a.dtype));
        if (fit->a.dtype == WEFT_F32)
            ((float *)fit->model.middle.data)[column] = (float)weight;
        else
            ((double *)fit->model.middle.data)[column] = weight;
    }
    return WEFT_OK;
}

/* The matrix of the normal equations is the Hadamard product of the other Gram matrices. */
static weft_status invert_normal(weft_fitting *fit, const squares *state, int mode, double **root)
{
    int64_t rank = state->rank;
    double *normal;
    WEFT_TRY(weft_job_doubles(&fit->job, rank, rank, &normal));
    WEFT_TRY(weft_job_doubles(&fit->job, rank, rank, root));
    int first = mode == 0;
    memcpy(normal, gram_of(state, first), (size_t)(rank * rank) * sizeof *normal);
    for (int other = first + 1; other < fit->a.order; other++) {
        const double *gram = gram_of(state, other);
        for (int64_t at = 0; at < rank * rank && other != mode; at++)
            normal[at] *= gram[at];
    }
    /* The diagonal is 1. Smaller eigenvalues are lost in the rounding of the data or their own. */
    double least = 4 * weft_epsilon_of(fit->a.dtype) + (double)(rank * rank) * DBL_EPSILON;
    return weft_lapack_inverse_root(&fit->job, rank, normal, least, *root);
}

/* Two products with the root are as accurate as substitution, which one with the inverse is not.
 * What lies between them has the norm of the new model. */
static weft_status update(weft_fitting *fit, void *user, const weft_labelled *x, int mode,
                          weft_captured *captured)
{
    weft_job *job = &fit->job;
    squares *state = user;
    int64_t rows = fit->a.extents[mode], rank = state->rank;
    double *root, *between, *fresh;
    WEFT_TRY(weft_job_doubles(job, rows, rank, &between));
    WEFT_TRY(weft_job_doubles(job, rows, rank, &fresh));
    WEFT_TRY(invert_normal(fit, state, mode, &root));
    weft_labelled sides = *x;
    if (x->dtype != WEFT_F64 || fit->scale != 1)
        WEFT_TRY(weft_job_convert(job, x, WEFT_F64, fit->scale, &sides));
    weft_labelled half = weft_labelled_matrix(root, OTHER_COLUMN, rank, WEFT_COLUMN, rank);
    weft_labelled whitened = matrix_of(fit, mode, between, OTHER_COLUMN);
    weft_labelled solution = matrix_of(fit, mode, fresh, WEFT_COLUMN);
    WEFT_TRY(weft_job_contract(job, &sides, &half, &whitened));
    WEFT_TRY(weft_job_contract(job, &whitened, &half, &solution));
    WEFT_TRY(adopt(fit, state, mode, fresh, negligible * fit->norm * fit->scale));
    if (mode < fit->a.order - 1)
        return WEFT_OK;

    double norm, terms = 0;
    WEFT_TRY(weft_iter_norm(job->ctx, weft_labelled_iter(&whitened), &norm));
    for (int64_t column = 0; column < rank; column++)
        terms += state->weights[column] * state->weights[column];
    *captured = (weft_captured){weft_share_of(fit, norm * norm), weft_share_of(fit, terms)};
    return store_weights(fit, state);
}

static weft_price price(const weft_fitting *fit, weft_mode_set modes)
{
    double size = weft_labelled_size(&fit->a), rank = (double)fit->model.factors[0].columns;
    double rows = 1;
    for (int mode = 0; mode < fit->a.order; mode++)
        rows *= weft_has(modes, mode) ? (double)fit->a.extents[mode] : 1;
    /* The Khatri-Rao product is written and read, and the result written and read twice. */
    double moved = size + rank * (2 * rows + 3 * size / rows);
    return (weft_price){size * rank + WEFT_MOVE_WORK * moved, rank * (rows + size / rows)};
}

static weft_status absorb(weft_fitting *fit, const weft_labelled *x, weft_mode_set modes,
                          weft_labelled *result)
{
    *result = (weft_labelled){.dtype = x->dtype};
    for (int position = 0; position < x->order; position++)
        if (x->labels[position] != WEFT_COLUMN && !weft_has(modes, x->labels[position]))
            weft_labelled_add(result, x->labels[position], x->extents[position],
                              x->strides[position]);
    weft_labelled_add(result, WEFT_COLUMN, fit->model.factors[0].columns, INT64_MAX);
    WEFT_TRY(weft_job_place(&fit->job, result));
    int mark = fit->job.taken;
    weft_labelled product;
    WEFT_TRY(weft_model_khatri_rao(&fit->job, &fit->model, x, modes, NULL, &product));
    WEFT_TRY(weft_job_contract(&fit->job, x, &product, result));
    fit->job.taken = mark;
    return WEFT_OK;
}

/* Random columns come first, and stay where the start has none or one of zeros. */
static weft_status start_factor(weft_fitting *fit, squares *state, int mode,
                                const weft_tensor *given)
{
    int64_t rows = fit->a.extents[mode];
    double *fresh;
    WEFT_TRY(weft_job_doubles(&fit->job, rows, state->rank, &fresh));
    WEFT_TRY(weft_fitting_start(fit, mode, NULL, fresh));
    WEFT_TRY(adopt(fit, state, mode, fresh, 0));
    if (mode == 0 || fit->options.start == WEFT_DECOMP_RANDOM)
        return WEFT_OK;
    if (fit->options.start == WEFT_DECOMP_GIVEN) {
        WEFT_TRY(weft_fitting_start(fit, mode, given, fresh));
    } else {
        weft_subspace subspace = {.rank = weft_min(state->rank, rows)};
        WEFT_TRY(weft_find_subspace(fit, &fit->a, mode, &subspace));
        memcpy(fresh, subspace.vectors, (size_t)(rows * subspace.rank) * sizeof *fresh);
    }
    return adopt(fit, state, mode, fresh, sqrt(DBL_MIN / DBL_EPSILON));
}

static weft_status start(weft_fitting *fit, squares *state, weft_tensor *const *given)
{
    weft_job *job = &fit->job;
    weft_model *model = &fit->model;
    int64_t rank = state->rank;
    model->middle = (weft_labelled){NULL, model->dtype, 1, {WEFT_COLUMN}, {rank}, {1}};
    WEFT_TRY(weft_job_place(job, &model->middle));
    WEFT_TRY(weft_job_doubles(job, rank, 1, &state->weights));
    WEFT_TRY(weft_job_doubles(job, rank * rank, model->order, &state->grams));
    for (int mode = 0; mode < model->order; mode++) {
        WEFT_TRY(weft_model_allocate(job, model, mode));
        state->columns[mode] = model->factors[mode].data;
        if (model->dtype != WEFT_F64)
            WEFT_TRY(weft_job_doubles(job, fit->a.extents[mode], rank, &state->columns[mode]));
        int mark = job->taken;
        WEFT_TRY(start_factor(fit, state, mode, given[mode]));
        job->taken = mark;
    }
    return WEFT_OK;
}

static void swap_runs(double *first, double *second, int64_t count)
{
    for (int64_t at = 0; at < count; at++) {
        double held = first[at];
        first[at] = second[at];
        second[at] = held;
    }
}

/* Sorts the components by weight, and moves their signs into the last factor. */
static weft_status arrange(weft_fitting *fit, const squares *state)
{
    int order = fit->a.order;
    for (int64_t column = 0; column < state->rank; column++) {
        int64_t heaviest = column;
        for (int64_t other = column + 1; other < state->rank; other++)
            heaviest = state->weights[other] > state->weights[heaviest] ? other : heaviest;
        swap_runs(&state->weights[column], &state->weights[heaviest], 1);
        bool negated = false;
        for (int mode = 0; mode < order; mode++) {
            int64_t rows = fit->a.extents[mode];
            double *entries = state->columns[mode] + column * rows;
            swap_runs(entries, state->columns[mode] + heaviest * rows, rows);
            if (mode < order - 1)
                negated ^= weft_fix_sign(rows, entries, fit->a.dtype);
            for (int64_t row = 0; row < rows && mode == order - 1 && negated; row++)
                entries[row] = -entries[row];
        }
    }
    for (int mode = 0; mode < order; mode++)
        WEFT_TRY(store_factor(fit, state, mode));
    return store_weights(fit, state);
}

static weft_status alternate(weft_fitting *fit, int64_t rank, const weft_decomp_options *options,
                             const weft_model_slots *slots)
{
    static const weft_method method = {price, absorb, update};
    WEFT_TRY(weft_fitting_open(fit, slots->a, options));
    if (rank < 1 || rank > MOST_RANK)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT,
                         "cp: the rank is %" PRId64 ", but must be from 1 to %d", rank, MOST_RANK);
    for (int mode = 0; mode < fit->a.order; mode++)
        fit->model.factors[mode].columns = rank;
    WEFT_TRY(weft_slots_check(fit, slots));
    WEFT_TRY(weft_fitting_scan(fit));
    squares state = {.rank = rank};
    WEFT_TRY(start(fit, &state, slots->factors));
    WEFT_TRY(weft_run_sweeps(fit, &method, &state));
    WEFT_TRY(arrange(fit, &state));
    return weft_slots_fill(fit, slots);
}

weft_status weft_cp(const weft_context *ctx, const weft_tensor *a, int64_t rank,
                    const weft_decomp_options *options, weft_tensor **weights,
                    weft_tensor **factors, weft_decomp_report *report)
{
    weft_fitting fit = {.job = {.operation = "cp", .ctx = ctx}, .model.is_cp = true};
    weft_model_slots slots = {a, weights, factors};
    return weft_fitting_close(&fit, alternate(&fit, rank, options, &slots), report);
}
