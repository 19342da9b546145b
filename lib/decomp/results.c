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
static weft_status check_slot(const weft_fitting *fit, const char *name, const weft_tensor *tensor,
                              int order, const int64_t *extents)
{
    if (!tensor)
        return WEFT_OK;
    const char *operation = fit->job.operation;
    WEFT_TRY(weft_require_writable(operation, name, tensor));
    WEFT_TRY(weft_check_like(operation, name, tensor, fit->a.dtype, order, extents));
    weft_iter x = weft_tensor_iter(tensor);
    weft_status status = weft_iter_copy(fit->job.ctx, x, x);
    if (status == WEFT_ERROR_OVERLAP)
        weft_set_error("%s: %s overlaps itself", operation, name);
    return status;
}

weft_status weft_slots_check(const weft_fitting *fit, const weft_model_slots *slots)
{
    const weft_model *model = &fit->model;
    const char *operation = fit->job.operation, *middle = model->is_cp ? "weights" : "core";
    WEFT_TRY(weft_require(operation, middle, slots->middle));
    WEFT_TRY(weft_require(operation, "factors", slots->factors));
    int64_t ranks[WEFT_MAX_ORDER] = {0};
    for (int mode = 0; mode < model->order; mode++) {
        char name[32];
        (void)snprintf(name, sizeof name, "factors[%d]", mode);
        ranks[mode] = model->factors[mode].columns;
        if (mode > 0 && fit->options.start == WEFT_DECOMP_GIVEN)
            WEFT_TRY(weft_require(operation, name, slots->factors[mode]));
        WEFT_TRY(check_slot(fit, name, slots->factors[mode], 2,
                            (int64_t[]){model->factors[mode].rows, ranks[mode]}));
    }
    return check_slot(fit, middle, *slots->middle, model->is_cp ? 1 : model->order, ranks);
}

/* The parts of a model are its factors, and then its middle. */
static weft_labelled part_of(const weft_model *model, int part)
{
    return part < model->order ? weft_model_factor(model, part) : model->middle;
}

static weft_tensor **slot_of(const weft_model *model, const weft_model_slots *slots, int part)
{
    return part < model->order ? &slots->factors[part] : slots->middle;
}

weft_status weft_slots_fill(const weft_fitting *fit, const weft_model_slots *slots)
{
    const weft_model *model = &fit->model;
    weft_tensor *made[WEFT_MAX_ORDER + 1] = {NULL};
    weft_status status = WEFT_OK;
    for (int part = 0; part <= model->order && status == WEFT_OK; part++) {
        weft_labelled x = part_of(model, part);
        if (!*slot_of(model, slots, part))
            status = weft_tensor_create(fit->job.ctx, x.dtype, x.order, x.extents,
                                        weft_layout_after(slots->a, x.order), &made[part]);
    }
    for (int part = 0; part <= model->order && status == WEFT_OK; part++) {
        weft_labelled x = part_of(model, part);
        weft_tensor *target = made[part] ? made[part] : *slot_of(model, slots, part);
        status = weft_iter_copy(fit->job.ctx, weft_labelled_iter(&x), weft_tensor_iter(target));
    }
    for (int part = 0; part <= model->order; part++)
        if (status != WEFT_OK)
            weft_tensor_free(made[part]);
        else if (made[part])
            *slot_of(model, slots, part) = made[part];
    return status;
}
