#include "decomp/model.h"

#include "decomp/boxes.h"

#include <math.h>
#include <weft/iter_algorithms.h>

weft_labelled weft_model_factor(const weft_model *model, int mode)
{
    const weft_factor *factor = &model->factors[mode];
    weft_labelled x = {.data = factor->data, .dtype = model->dtype};
    weft_labelled_add(&x, mode, factor->rows, factor->row_stride);
    weft_labelled_add(&x, WEFT_COLUMN, factor->columns, factor->column_stride);
    return x;
}

weft_status weft_model_allocate(weft_job *job, weft_model *model, int mode)
{
    weft_factor *factor = &model->factors[mode];
    double size = (double)factor->rows * (double)factor->columns;
    factor->row_stride = 1;
    factor->column_stride = factor->rows;
    return weft_job_keep(job, size * (double)weft_dtype_size(model->dtype), &factor->data);
}

weft_status weft_model_store(weft_job *job, const weft_model *model, int mode, double *columns)
{
    weft_labelled factor = weft_model_factor(model, mode);
    weft_labelled source =
        weft_labelled_matrix(columns, mode, factor.extents[0], WEFT_COLUMN, factor.extents[1]);
    return weft_iter_copy(job->ctx, weft_labelled_iter(&source), weft_labelled_iter(&factor));
}

bool weft_fix_sign(int64_t rows, double *column, weft_dtype dtype)
{
    double largest = 0;
    for (int64_t row = 0; row < rows; row++) {
        double entry = dtype == WEFT_F32 ? (float)column[row] : column[row];
        largest = fabs(entry) > fabs(largest) ? entry : largest;
    }
    for (int64_t row = 0; row < rows && largest < 0; row++)
        column[row] = -column[row];
    return largest < 0;
}

int weft_model_pick(const weft_model *model, weft_mode_set modes, bool most)
{
    int best = __builtin_ctzll(modes);
    for (int mode = best + 1; mode < model->order; mode++) {
        const weft_factor *factor = &model->factors[mode], *rival = &model->factors[best];
        double excess = (double)factor->columns * (double)rival->rows -
                        (double)rival->columns * (double)factor->rows;
        if (weft_has(modes, mode) && (most ? excess > 0 : excess < 0))
            best = mode;
    }
    return best;
}

weft_status weft_model_project(weft_job *job, const weft_model *model, const weft_labelled *x,
                               weft_mode_set modes, weft_labelled *result)
{
    *result = *x;
    while (modes) {
        int mode = weft_model_pick(model, modes, false);
        modes &= ~weft_only(mode);
        weft_labelled before = *result, factor = weft_model_factor(model, mode);
        result->labels[mode] = WEFT_COLUMN;
        result->extents[mode] = factor.extents[1];
        WEFT_TRY(weft_job_place(job, result));
        WEFT_TRY(weft_job_contract(job, &before, &factor, result));
        result->labels[mode] = mode;
    }
    return WEFT_OK;
}

weft_status weft_model_khatri_rao(weft_job *job, const weft_model *model, const weft_labelled *like,
                                  weft_mode_set modes, const weft_labelled *weights,
                                  weft_labelled *result)
{
    weft_labelled shape = {.dtype = model->dtype};
    weft_labelled_add(&shape, WEFT_COLUMN, model->factors[0].columns, INT64_MAX);
    if (weights)
        *result = *weights;
    int layout[WEFT_MAX_ORDER];
    weft_labelled_layout(like, layout);
    for (int level = 0; level < like->order; level++) {
        int mode = like->labels[layout[level]];
        if (!weft_has(modes, mode))
            continue;
        weft_labelled factor = weft_model_factor(model, mode);
        weft_labelled_add(&shape, mode, factor.extents[0], level);
        if (shape.order == 2 && !weights) {
            *result = factor;
            continue;
        }
        weft_labelled before = *result;
        *result = shape;
        WEFT_TRY(weft_job_place(job, result));
        WEFT_TRY(weft_job_contract(job, &before, &factor, result));
    }
    return WEFT_OK;
}

/* The modes that grow least go first. */
static weft_status expand_tucker(weft_job *job, const weft_model *model, double alpha, double beta,
                                 const weft_labelled *output)
{
    weft_labelled grown = model->middle;
    for (weft_mode_set modes = UINT64_MAX >> (WEFT_MAX_ORDER - model->order);;) {
        int mode = weft_model_pick(model, modes, true);
        modes &= ~weft_only(mode);
        weft_labelled before = grown, factor = weft_model_factor(model, mode);
        before.labels[mode] = WEFT_COLUMN;
        if (!modes)
            return weft_job_update(job, alpha, &before, &factor, beta, output);
        grown.extents[mode] = factor.extents[0];
        WEFT_TRY(weft_job_place(job, &grown));
        WEFT_TRY(weft_job_contract(job, &before, &factor, &grown));
    }
}

/* One matrix product, of the Khatri-Rao products of the inner and of the outer modes. */
static weft_status expand_cp(weft_job *job, const weft_model *model, double alpha, double beta,
                             const weft_labelled *output)
{
    int layout[WEFT_MAX_ORDER];
    weft_labelled_layout(output, layout);
    weft_mode_set inner = 0;
    double rows = 1, size = weft_labelled_size(output);
    for (int level = 0; level < model->order - 1; level++) {
        double extent = (double)output->extents[layout[level]];
        if (level > 0 && rows * rows * extent >= size)
            break;
        inner |= weft_only(layout[level]);
        rows *= extent;
    }
    weft_labelled left, right;
    WEFT_TRY(weft_model_khatri_rao(job, model, output, inner, NULL, &left));
    WEFT_TRY(weft_model_khatri_rao(job, model, output, ~inner, &model->middle, &right));
    return weft_job_update(job, alpha, &left, &right, beta, output);
}

weft_status weft_model_expand(weft_job *job, const weft_model *model, double alpha, double beta,
                              const weft_labelled *output)
{
    return (model->is_cp ? expand_cp : expand_tucker)(job, model, alpha, beta, output);
}

weft_status weft_model_distance(weft_job *job, const weft_model *model, const weft_labelled *a,
                                double *distance)
{
    int mark = job->taken;
    weft_model part = *model;
    weft_box_walk walk;
    weft_box_walk_start(&walk, a, 0);
    *distance = 0;
    do {
        for (int mode = 0; mode < model->order; mode++) {
            weft_labelled factor = weft_model_factor(model, mode);
            weft_labelled_cut(&factor, 0, walk.origin[mode], walk.box.extents[mode]);
            part.factors[mode].data = factor.data;
            part.factors[mode].rows = factor.extents[0];
        }
        weft_labelled residual;
        double norm;
        WEFT_TRY(weft_job_convert(job, &walk.box, a->dtype, 1, &residual));
        WEFT_TRY(weft_model_expand(job, &part, -1, 1, &residual));
        WEFT_TRY(weft_iter_norm(job->ctx, weft_labelled_iter(&residual), &norm));
        *distance = hypot(*distance, norm);
        job->taken = mark;
    } while (weft_box_walk_next(&walk));
    return WEFT_OK;
}
