/* The tensor that a model stands for, whole or a box at a time. */
#include "decomp/model.h"

#include <math.h>
#include <weft/iter_algorithms.h>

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

/* The product of the cores from an end of the train up to `last`. Its open bond is WEFT_COLUMN. */
static weft_status multiply_cores(weft_job *job, const weft_model *model, int first, int last,
                                  weft_labelled *product)
{
    const int step = first == 0 ? 1 : -1, inner = step > 0 ? 0 : 2, outer = 2 - inner;
    *product = (weft_labelled){.dtype = model->dtype};
    for (int mode = first; mode != last + step; mode += step) {
        weft_labelled core = weft_model_core(model, mode), before = *product;
        core.labels[inner] = WEFT_BOND;
        core.labels[outer] = WEFT_COLUMN;
        if (mode == first) {
            product->data = core.data;
            weft_labelled_add(product, mode, core.extents[1], core.strides[1]);
            weft_labelled_add(product, WEFT_COLUMN, core.extents[outer], core.strides[outer]);
            continue;
        }
        before.labels[--product->order] = WEFT_BOND;
        weft_labelled_add(product, mode, core.extents[1], INT64_MAX - 1);
        weft_labelled_add(product, WEFT_COLUMN, core.extents[outer], INT64_MAX);
        WEFT_TRY(weft_job_place(job, product));
        WEFT_TRY(weft_job_contract(job, &before, &core, product));
    }
    return WEFT_OK;
}

/* The two halves meet where they are smallest together. */
static weft_status expand_train(weft_job *job, const weft_model *model, double alpha, double beta,
                                const weft_labelled *output)
{
    int meeting = 0;
    double rows = 1, least = INFINITY, size = weft_labelled_size(output);
    for (int mode = 0; size > 0 && mode < model->order - 1; mode++) {
        rows *= (double)output->extents[mode];
        double elements = (rows + size / rows) * (double)model->factors[mode].columns;
        if (elements < least) {
            least = elements;
            meeting = mode;
        }
    }
    weft_labelled left, right;
    WEFT_TRY(multiply_cores(job, model, 0, meeting, &left));
    WEFT_TRY(multiply_cores(job, model, model->order - 1, meeting + 1, &right));
    return weft_job_update(job, alpha, &left, &right, beta, output);
}

weft_status weft_model_expand(weft_job *job, const weft_model *model, double alpha, double beta,
                              const weft_labelled *output)
{
    return (model->kind == WEFT_CP      ? expand_cp
            : model->kind == WEFT_TRAIN ? expand_train
                                        : expand_tucker)(job, model, alpha, beta, output);
}

weft_status weft_model_expand_box(weft_job *job, const weft_model *model, const weft_box_walk *walk,
                                  double alpha, double beta, const weft_labelled *output)
{
    weft_model part = *model;
    for (int mode = 0; mode < model->order; mode++) {
        weft_labelled factor = weft_model_factor(model, mode);
        weft_labelled_cut(&factor, 0, walk->origin[mode], walk->box.extents[mode]);
        part.factors[mode].data = factor.data;
        part.factors[mode].rows = factor.extents[0];
    }
    return weft_model_expand(job, &part, alpha, beta, output);
}

weft_status weft_model_distance(weft_job *job, const weft_model *model, const weft_labelled *a,
                                double *distance)
{
    int mark = job->taken;
    weft_box_walk walk;
    weft_box_walk_start(&walk, a, 0);
    *distance = 0;
    do {
        weft_labelled residual;
        double norm;
        WEFT_TRY(weft_job_convert(job, &walk.box, a->dtype, 1, &residual));
        WEFT_TRY(weft_model_expand_box(job, model, &walk, -1, 1, &residual));
        WEFT_TRY(weft_iter_norm(job->ctx, weft_labelled_iter(&residual), &norm));
        *distance = hypot(*distance, norm);
        job->taken = mark;
    } while (weft_box_walk_next(&walk));
    return WEFT_OK;
}
