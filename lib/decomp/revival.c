/* A component that the bounds have pressed to zero seldom comes back in its old direction. */
#include "decomp/components.h"

#include <string.h>
#include <weft/iter_algorithms.h>

/* The first of the largest entries of A minus the model, or 0 if none is positive. */
static weft_status find_shortfall(weft_fitting *fit, int64_t *index, double *largest)
{
    weft_job *job = &fit->job;
    const int mark = job->taken;
    weft_box_walk walk;
    weft_box_walk_start(&walk, &fit->a, 0);
    *largest = 0;
    do {
        weft_labelled box, residual;
        int64_t inside[WEFT_MAX_ORDER], at = 0;
        WEFT_TRY(weft_gaps_read(job, &fit->gaps, &walk, &box));
        WEFT_TRY(weft_job_convert(job, &box, box.dtype, 1, &residual));
        WEFT_TRY(weft_model_expand_box(job, &fit->model, &walk, -1, 1, &residual));
        WEFT_TRY(weft_iter_max_element(job->ctx, weft_labelled_iter(&residual), inside));
        for (int mode = 0; mode < fit->a.order; mode++)
            at += inside[mode] * residual.strides[mode];
        double value =
            box.dtype == WEFT_F32 ? ((float *)residual.data)[at] : ((double *)residual.data)[at];
        if (value > *largest) {
            *largest = value;
            for (int mode = 0; mode < fit->a.order; mode++)
                index[mode] = walk.origin[mode] + inside[mode];
        }
        job->taken = mark;
    } while (weft_box_walk_next(&walk));
    return WEFT_OK;
}

weft_status weft_components_revive(weft_fitting *fit, weft_components *state, bool *revived)
{
    int64_t dead = 0, index[WEFT_MAX_ORDER] = {0};
    double shortfall = 0;
    while (dead < state->rank && state->weights[dead] > 0)
        dead++;
    if (dead < state->rank)
        WEFT_TRY(find_shortfall(fit, index, &shortfall));
    *revived = shortfall > 64 * weft_epsilon_of(fit->a.dtype) * fit->norm;
    if (!*revived)
        return WEFT_OK;

    const int mark = fit->job.taken;
    const size_t bytes = (size_t)state->rank * sizeof(double);
    double *weights;
    WEFT_TRY(weft_job_matrix(&fit->job, state->rank, 1, &weights));
    memcpy(weights, state->weights, bytes);
    weights[dead] = shortfall * fit->scale;
    for (int mode = 0; mode < fit->a.order; mode++) {
        const int64_t rows = fit->a.extents[mode];
        for (int64_t row = 0; row < rows; row++)
            state->columns[mode][dead * rows + row] = row == index[mode];
        WEFT_TRY(weft_components_adopt(fit, state, mode, state->columns[mode], 0));
    }
    memcpy(state->weights, weights, bytes);
    fit->job.taken = mark;
    return weft_components_store_weights(fit, state);
}
