#include "decomp/results.h"

#include "tensor/writable.h"

#include <string.h>
#include <weft/iter_algorithms.h>

const int *weft_layout_after(const weft_tensor *like, int order)
{
    int modes = weft_tensor_order(like);
    size_t bytes = (size_t)modes * sizeof(int);
    bool last = modes > 1 && memcmp(weft_tensor_layout(like), weft_last_order(modes), bytes) == 0;
    return last ? weft_last_order(order) : NULL;
}

weft_status weft_check_like(const char *operation, const char *name, const weft_tensor *tensor,
                            weft_dtype dtype, int order, const int64_t *extents)
{
    if (!tensor)
        return WEFT_OK;
    weft_iter x = weft_tensor_iter(tensor);
    if (x.dtype != dtype)
        return WEFT_FAIL(WEFT_ERROR_TYPE, "%s: %s is %s, but must be %s", operation, name,
                         weft_dtype_name(x.dtype), weft_dtype_name(dtype));
    if (x.order != order)
        return WEFT_FAIL(WEFT_ERROR_SHAPE, "%s: %s has order %d, but must have order %d", operation,
                         name, x.order, order);
    for (int mode = 0; mode < order; mode++)
        if (x.extents[mode] != extents[mode])
            return WEFT_FAIL(WEFT_ERROR_SHAPE,
                             "%s: mode %d of %s has extent %" PRId64 ", but must have %" PRId64,
                             operation, mode, name, x.extents[mode], extents[mode]);
    return WEFT_OK;
}

/* Copying a tensor onto itself changes nothing, and finds out whether it can be written. */
static weft_status check_slot(const weft_job *job, const char *name, const weft_tensor *tensor,
                              weft_dtype dtype, int order, const int64_t *extents)
{
    if (!tensor)
        return WEFT_OK;
    const char *operation = job->operation;
    WEFT_TRY(weft_require_writable(operation, name, tensor));
    WEFT_TRY(weft_check_like(operation, name, tensor, dtype, order, extents));
    weft_iter x = weft_tensor_iter(tensor);
    weft_status status = weft_iter_copy(job->ctx, x, x);
    if (status == WEFT_ERROR_OVERLAP)
        weft_set_error("%s: %s overlaps itself", operation, name);
    return status;
}

weft_status weft_slots_check(const weft_fitting *fit, const weft_model_slots *slots)
{
    const weft_model *model = &fit->model;
    const char *operation = fit->job.operation,
               *middle = model->kind == WEFT_CP ? "weights" : "core";
    WEFT_TRY(weft_require(operation, middle, slots->middle));
    WEFT_TRY(weft_require(operation, "factors", slots->factors));
    int64_t ranks[WEFT_MAX_ORDER] = {0};
    for (int mode = 0; mode < model->order; mode++) {
        char name[32];
        (void)snprintf(name, sizeof name, "factors[%d]", mode);
        ranks[mode] = model->factors[mode].columns;
        if (mode > 0 && fit->options.start == WEFT_DECOMP_GIVEN)
            WEFT_TRY(weft_require(operation, name, slots->factors[mode]));
        WEFT_TRY(check_slot(&fit->job, name, slots->factors[mode], model->dtype, 2,
                            (int64_t[]){model->factors[mode].rows, ranks[mode]}));
    }
    return check_slot(&fit->job, middle, *slots->middle, model->dtype,
                      model->kind == WEFT_CP ? 1 : model->order, ranks);
}

static weft_status copy_in(weft_job *job, const weft_tensor *given, weft_labelled *copy)
{
    WEFT_TRY(weft_job_place(job, copy));
    return weft_iter_copy(job->ctx, weft_tensor_iter(given), weft_labelled_iter(copy));
}

weft_status weft_slots_resume(weft_fitting *fit, const weft_model_slots *slots)
{
    if (!fit->gaps.present || fit->options.start != WEFT_DECOMP_GIVEN || !*slots->middle ||
        !slots->factors[0])
        return WEFT_OK;
    weft_job *job = &fit->job;
    const int mark = job->taken;
    weft_model given = fit->model;
    WEFT_TRY(copy_in(job, *slots->middle, &given.middle));
    for (int mode = 0; mode < given.order; mode++) {
        weft_factor *factor = &given.factors[mode];
        factor->row_stride = 1;
        factor->column_stride = factor->rows;
        weft_labelled copy = weft_model_factor(&given, mode);
        WEFT_TRY(copy_in(job, slots->factors[mode], &copy));
        factor->data = copy.data;
    }
    double distance;
    WEFT_TRY(weft_gaps_adopt(job, &fit->gaps, &given, &distance));
    job->taken = mark;
    /* What fits no better than zeros was only meant as room for the results. */
    return distance < fit->norm ? WEFT_OK : weft_gaps_forget(job, &fit->gaps);
}

/* The parts are described one at a time, since all those of a model would crowd the stack. */
typedef weft_part describe(const void *source, int number);

static weft_status deliver(const weft_job *job, const weft_tensor *like, int count,
                           describe *part_of, const void *source)
{
    weft_tensor *made[WEFT_MAX_ORDER + 1] = {NULL};
    weft_status status = WEFT_OK;
    for (int number = 0; number < count && status == WEFT_OK; number++) {
        const weft_part part = part_of(source, number);
        const weft_labelled *x = &part.elements;
        status = *part.slot
                     ? check_slot(job, part.name, *part.slot, part.dtype, x->order, x->extents)
                     : weft_tensor_create(job->ctx, part.dtype, x->order, x->extents,
                                          weft_layout_after(like, x->order), &made[number]);
    }
    for (int number = 0; number < count && status == WEFT_OK; number++) {
        const weft_part part = part_of(source, number);
        status = weft_iter_copy(job->ctx, weft_labelled_iter(&part.elements),
                                weft_tensor_iter(made[number] ? made[number] : *part.slot));
    }
    for (int number = 0; number < count; number++)
        if (status != WEFT_OK)
            weft_tensor_free(made[number]);
        else if (made[number])
            *part_of(source, number).slot = made[number];
    return status;
}

static weft_part part_of_list(const void *parts, int number)
{
    return ((const weft_part *)parts)[number];
}

weft_status weft_deliver_parts(const weft_job *job, const weft_tensor *like, int count,
                               const weft_part *parts)
{
    return deliver(job, like, count, part_of_list, parts);
}

typedef struct delivery {
    const weft_model *model;
    const weft_model_slots *slots;
} delivery;

/* Its factors, and then its middle. */
static weft_part part_of_model(const void *source, int number)
{
    const delivery *d = source;
    const weft_model *model = d->model;
    if (number == model->order)
        return (weft_part){"the middle", d->slots->middle, model->dtype, model->middle};
    bool train = model->kind == WEFT_TRAIN;
    weft_part part = {"", &d->slots->factors[number], model->dtype,
                      (train ? weft_model_core : weft_model_factor)(model, number)};
    (void)snprintf(part.name, sizeof part.name, "%s[%d]", train ? "cores" : "factors", number);
    return part;
}

weft_status weft_slots_fill(const weft_fitting *fit, const weft_model_slots *slots)
{
    const weft_model *model = &fit->model;
    return deliver(&fit->job, slots->a, model->order + (model->kind != WEFT_TRAIN), part_of_model,
                   &(delivery){model, slots});
}
