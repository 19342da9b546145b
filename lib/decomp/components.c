#include "decomp/components.h"

#include <math.h>
#include <string.h>

weft_status weft_components_open(weft_fitting *fit, weft_components *state)
{
    weft_job *job = &fit->job;
    weft_model *model = &fit->model;
    model->middle = weft_labelled_vector(NULL, model->dtype, state->rank);
    WEFT_TRY(weft_job_place(job, &model->middle));
    WEFT_TRY(weft_job_matrix(job, state->rank, 1, &state->weights));
    WEFT_TRY(weft_job_matrix(job, state->rank * state->rank, model->order, &state->grams));
    for (int mode = 0; mode < model->order; mode++) {
        WEFT_TRY(weft_model_allocate(job, model, mode));
        state->columns[mode] = model->factors[mode].data;
        if (model->dtype != WEFT_F64)
            WEFT_TRY(
                weft_job_matrix(job, fit->a.extents[mode], state->rank, &state->columns[mode]));
    }
    return WEFT_OK;
}

static weft_status store_factor(weft_fitting *fit, const weft_components *state, int mode)
{
    if (fit->a.dtype == WEFT_F64)
        return WEFT_OK;
    return weft_model_store(&fit->job, &fit->model, mode, state->columns[mode]);
}

weft_status weft_components_adopt(weft_fitting *fit, weft_components *state, int mode,
                                  const double *fresh, double least)
{
    weft_job *job = &fit->job;
    int64_t rows = fit->a.extents[mode], rank = state->rank;
    weft_labelled source = weft_wide_matrix(job, (double *)fresh, mode, rows, WEFT_COLUMN, rank);
    weft_labelled norms = weft_labelled_vector(state->weights, WEFT_F64, rank);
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
    enum { OTHER_COLUMN = WEFT_COLUMN + WEFT_TWIN };
    weft_labelled left = weft_wide_matrix(job, state->columns[mode], mode, rows, WEFT_COLUMN, rank);
    weft_labelled right =
        weft_wide_matrix(job, state->columns[mode], mode, rows, OTHER_COLUMN, rank);
    weft_labelled gram =
        weft_wide_matrix(job, weft_gram_of(state, mode), WEFT_COLUMN, rank, OTHER_COLUMN, rank);
    WEFT_TRY(weft_job_contract(job, &left, &right, &gram));
    return store_factor(fit, state, mode);
}

weft_status weft_components_store_weights(const weft_fitting *fit, const weft_components *state)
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

double weft_column_length(const weft_fitting *fit, const weft_components *state, int64_t column)
{
    return pow(state->weights[column] / weft_unit_of(fit), 1.0 / fit->a.order);
}

int64_t weft_components_start(const weft_fitting *fit, int mode)
{
    int64_t start = 0;
    while (mode-- > 0)
        start += fit->a.extents[mode] * fit->model.factors[mode].columns;
    return start;
}

void weft_components_to_point(const weft_fitting *fit, const weft_components *state, double *point)
{
    for (int mode = 0; mode < fit->a.order; mode++) {
        const int64_t rows = fit->a.extents[mode];
        memcpy(point, state->columns[mode], (size_t)(rows * state->rank) * sizeof *point);
        for (int64_t column = 0; column < state->rank; column++, point += rows)
            weft_scale(rows, point, weft_column_length(fit, state, column));
    }
}

weft_status weft_components_from_point(weft_fitting *fit, weft_components *state, double *point)
{
    int mark = fit->job.taken;
    double *weights;
    WEFT_TRY(weft_job_matrix(&fit->job, state->rank, 1, &weights));
    for (int mode = 0; mode < fit->a.order; mode++) {
        const int64_t count = fit->a.extents[mode] * state->rank;
        for (int64_t at = 0; weft_has(state->nonnegative, mode) && at < count; at++)
            point[at] = point[at] > 0 ? point[at] : 0;
        WEFT_TRY(weft_components_adopt(fit, state, mode, point, sqrt(DBL_MIN / DBL_EPSILON)));
        for (int64_t column = 0; column < state->rank; column++)
            weights[column] =
                (mode == 0 ? weft_unit_of(fit) : weights[column]) * state->weights[column];
        point += count;
    }
    /* A leap may land anywhere, and is no reason to fail. */
    for (int64_t column = 0; column < state->rank; column++)
        state->weights[column] =
            fmin(weights[column] / fit->scale, weft_largest_of(fit->a.dtype)) * fit->scale;
    fit->job.taken = mark;
    return weft_components_store_weights(fit, state);
}

static void swap_runs(double *first, double *second, int64_t count)
{
    for (int64_t at = 0; at < count; at++) {
        double held = first[at];
        first[at] = second[at];
        second[at] = held;
    }
}

weft_status weft_components_arrange(weft_fitting *fit, const weft_components *state)
{
    int order = fit->a.order, signed_mode = order - 1;
    while (weft_has(state->nonnegative, signed_mode) && signed_mode > 0)
        signed_mode--;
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
            if (mode < signed_mode)
                negated ^= weft_fix_phase(rows, entries, fit->a.dtype) != 1;
            if (mode == signed_mode && negated)
                weft_scale(rows, entries, -1);
        }
    }
    for (int mode = 0; mode < order; mode++)
        WEFT_TRY(store_factor(fit, state, mode));
    return weft_components_store_weights(fit, state);
}
