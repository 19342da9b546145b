#include "decomp/model.h"

#include <string.h>
#include <weft/iter_algorithms.h>

weft_labelled weft_model_factor(const weft_model *model, int mode)
{
    const weft_factor *factor = &model->factors[mode];
    weft_labelled x = {.data = factor->data, .dtype = model->dtype};
    weft_labelled_add(&x, mode, factor->rows, factor->row_stride);
    weft_labelled_add(&x, WEFT_COLUMN, factor->columns, factor->column_stride);
    return x;
}

weft_labelled weft_model_core(const weft_model *model, int mode)
{
    const weft_factor *factor = &model->factors[mode];
    return (weft_labelled){factor->data,
                           model->dtype,
                           3,
                           {WEFT_BOND, mode, WEFT_COLUMN},
                           {factor->bond, factor->rows, factor->columns},
                           {factor->bond_stride, factor->row_stride, factor->column_stride},
                           false};
}

static int64_t count_of(const weft_factor *factor)
{
    return factor->column_stride * factor->columns;
}

weft_status weft_model_allocate(weft_job *job, weft_model *model, int mode)
{
    weft_factor *factor = &model->factors[mode];
    if (factor->data)
        return WEFT_OK;
    factor->bond_stride = 1;
    factor->row_stride = model->kind == WEFT_TRAIN ? factor->bond : 1;
    factor->column_stride = factor->row_stride * factor->rows;
    double size = (double)factor->column_stride * (double)factor->columns;
    return weft_job_keep(job, size * (double)weft_dtype_size(model->dtype), &factor->data);
}

weft_status weft_model_store(weft_job *job, const weft_model *model, int mode, double *columns)
{
    const weft_factor *factor = &model->factors[mode];
    weft_labelled source = weft_labelled_vector(columns, weft_wide_type(job), count_of(factor));
    weft_labelled target = weft_labelled_vector(factor->data, model->dtype, count_of(factor));
    return weft_iter_copy(job->ctx, weft_labelled_iter(&source), weft_labelled_iter(&target));
}

weft_status weft_model_assign(weft_job *job, const weft_model *model, weft_model *copy)
{
    const size_t element = weft_dtype_size(model->dtype);
    const size_t middle = (size_t)weft_labelled_size(&model->middle) * element;
    size_t bytes = middle;
    for (int mode = 0; mode < model->order; mode++)
        bytes += (size_t)count_of(&model->factors[mode]) * element;
    void *memory = copy->middle.data;
    if (!memory)
        WEFT_TRY(weft_job_keep(job, (double)bytes, &memory));
    *copy = *model;
    copy->middle.data = memcpy(memory, model->middle.data, middle);
    char *next = (char *)memory + middle;
    for (int mode = 0; mode < model->order; mode++, next += bytes) {
        bytes = (size_t)count_of(&model->factors[mode]) * element;
        copy->factors[mode].data = memcpy(next, model->factors[mode].data, bytes);
    }
    return WEFT_OK;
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
