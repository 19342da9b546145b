/* The tensor that a model stands for. */
#include "decomp/results.h"
#include "tensor/writable.h"

/* `ranks` has the number of columns of each factor. */
static weft_status accept_factors(const char *operation, weft_tensor *const *factors,
                                  const int64_t *ranks, weft_model *model, int64_t *extents)
{
    WEFT_TRY(weft_require(operation, "factors", factors));
    for (int mode = 0; mode < model->order; mode++) {
        char name[32];
        (void)snprintf(name, sizeof name, "factors[%d]", mode);
        WEFT_TRY(weft_require(operation, name, factors[mode]));
        weft_iter x = weft_tensor_iter(factors[mode]);
        extents[mode] = x.order > 0 ? x.extents[0] : 0;
        int64_t shape[] = {extents[mode], ranks[model->kind == WEFT_CP ? 0 : mode]};
        WEFT_TRY(weft_check_like(operation, name, factors[mode], model->dtype, 2, shape));
        model->factors[mode] =
            (weft_factor){x.data, shape[0], shape[1], x.strides[0], x.strides[1], 1, 0};
    }
    return WEFT_OK;
}

static weft_status check_order(const weft_job *job, int order)
{
    if (order >= 2 && order <= WEFT_MAX_ORDER)
        return WEFT_OK;
    return WEFT_FAIL(WEFT_ERROR_SHAPE, "%s: the model has %d modes, but needs 2 to %d",
                     job->operation, order, WEFT_MAX_ORDER);
}

/* A new result follows `like`. */
static weft_status expand_into(weft_job *job, const weft_model *model, const int64_t *extents,
                               const weft_tensor *like, weft_tensor **result)
{
    const char *operation = job->operation;
    WEFT_TRY(weft_require(operation, "result", result));
    WEFT_TRY(
        weft_check_like(operation, "the result", *result, model->dtype, model->order, extents));
    weft_tensor *target = *result;
    if (target)
        WEFT_TRY(weft_require_writable(operation, "the result", target));
    else
        WEFT_TRY(weft_tensor_create(job->ctx, model->dtype, model->order, extents,
                                    weft_layout_after(like, model->order), &target));
    weft_labelled output = weft_labelled_of(weft_tensor_iter(target));
    weft_status status = weft_model_expand(job, model, 1, 0, &output);
    if (status == WEFT_OK)
        *result = target;
    else if (!*result)
        weft_tensor_free(target);
    return status;
}

static weft_status reconstruct(weft_job *job, bool is_cp, const weft_tensor *middle, int order,
                               weft_tensor *const *factors, weft_tensor **result)
{
    const char *operation = job->operation, *name = is_cp ? "weights" : "core";
    WEFT_TRY(weft_accept_type(job, name, middle, is_cp));
    WEFT_TRY(check_order(job, order));
    if (is_cp && weft_tensor_order(middle) != 1)
        return WEFT_FAIL(WEFT_ERROR_SHAPE, "%s: weights has order %d, but must have order 1",
                         operation, weft_tensor_order(middle));
    weft_model model = {.kind = is_cp ? WEFT_CP : WEFT_TUCKER,
                        .dtype = weft_tensor_dtype(middle),
                        .order = order,
                        .middle = weft_labelled_of(weft_tensor_iter(middle))};
    if (is_cp)
        model.middle.labels[0] = WEFT_COLUMN;
    int64_t extents[WEFT_MAX_ORDER];
    WEFT_TRY(accept_factors(operation, factors, model.middle.extents, &model, extents));
    return expand_into(job, &model, extents, is_cp ? factors[0] : middle, result);
}

static weft_status reconstruct_train(weft_job *job, int count, weft_tensor *const *cores,
                                     weft_tensor **result)
{
    WEFT_TRY(check_order(job, count));
    WEFT_TRY(weft_require(job->operation, "cores", cores));
    WEFT_TRY(weft_accept_type(job, "cores[0]", cores[0], false));
    weft_model model = {.kind = WEFT_TRAIN, .dtype = weft_tensor_dtype(cores[0]), .order = count};
    int64_t extents[WEFT_MAX_ORDER];
    for (int mode = 0; mode < count; mode++) {
        char name[32];
        (void)snprintf(name, sizeof name, "cores[%d]", mode);
        WEFT_TRY(weft_require(job->operation, name, cores[mode]));
        weft_iter x = weft_tensor_iter(cores[mode]);
        extents[mode] = x.order == 3 ? x.extents[1] : 0;
        int64_t shape[] = {mode > 0 ? model.factors[mode - 1].columns : 1, extents[mode],
                           x.order == 3 && mode < count - 1 ? x.extents[2] : 1};
        WEFT_TRY(weft_check_like(job->operation, name, cores[mode], model.dtype, 3, shape));
        model.factors[mode] = (weft_factor){x.data,       shape[1], shape[2],    x.strides[1],
                                            x.strides[2], shape[0], x.strides[0]};
    }
    return expand_into(job, &model, extents, cores[0], result);
}

weft_status weft_tt_reconstruct(const weft_context *ctx, int count, weft_tensor *const *cores,
                                weft_tensor **result)
{
    weft_job job = {.operation = "tt_reconstruct", .ctx = ctx};
    return weft_job_end(&job, reconstruct_train(&job, count, cores, result));
}

weft_status weft_tucker_reconstruct(const weft_context *ctx, const weft_tensor *core,
                                    weft_tensor *const *factors, weft_tensor **result)
{
    weft_job job = {.operation = "tucker_reconstruct", .ctx = ctx};
    return weft_job_end(&job,
                        reconstruct(&job, false, core, weft_tensor_order(core), factors, result));
}

weft_status weft_cp_reconstruct(const weft_context *ctx, const weft_tensor *weights, int count,
                                weft_tensor *const *factors, weft_tensor **result)
{
    weft_job job = {.operation = "cp_reconstruct", .ctx = ctx};
    return weft_job_end(&job, reconstruct(&job, true, weights, count, factors, result));
}
