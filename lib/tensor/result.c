#include "tensor/result.h"

#include "base/error.h"
#include "runtime/context.h"
#include "tensor/writable.h"

weft_status weft_result_open(const char *operation, const weft_context *ctx,
                             const weft_format *format, weft_tensor **slot, weft_result *result)
{
    WEFT_TRY(weft_require(operation, "result", slot));
    result->slot = slot;
    result->made = NULL;
    if (*slot)
        WEFT_TRY(weft_require_writable(operation, "the result", *slot));
    else
        WEFT_TRY(weft_tensor_allocate(operation, &weft_context_resolve(ctx)->allocator, format,
                                      &result->made));
    result->iter = weft_tensor_iter(*slot ? *slot : result->made);
    return WEFT_OK;
}

weft_status weft_result_open_pointwise(const char *operation, const weft_context *ctx,
                                       const weft_tensor *a, weft_dtype dtype, weft_tensor **slot,
                                       weft_result *result)
{
    WEFT_TRY(weft_require(operation, "A", a));
    WEFT_TRY(weft_require(operation, "result", slot));
    if (*slot && (*slot)->format.dtype != dtype)
        return WEFT_FAIL(WEFT_ERROR_TYPE, "%s: the result is %s, but must be %s", operation,
                         weft_dtype_name((*slot)->format.dtype), weft_dtype_name(dtype));
    if (*slot || dtype == a->format.dtype)
        return weft_result_open(operation, ctx, &a->format, slot, result);
    if (dtype == WEFT_OPAQUE)
        return WEFT_FAIL(WEFT_ERROR_TYPE,
                         "%s: A is %s, so the element size of a new opaque result is unknown",
                         operation, weft_dtype_name(a->format.dtype));

    weft_format format;
    weft_iter shape = weft_tensor_iter(a);
    shape.dtype = dtype;
    WEFT_TRY(weft_format_init(operation, shape, a->format.layout, &format));
    WEFT_TRY(weft_format_set_offsets(operation, &format, a->format.offsets));
    return weft_result_open(operation, ctx, &format, slot, result);
}

weft_status weft_result_open_product(const char *operation, const weft_context *ctx,
                                     const weft_tensor *a, weft_dtype dtype, int order,
                                     const int64_t *extents, weft_tensor **slot,
                                     weft_result *result)
{
    weft_format format;
    weft_iter shape = {NULL, dtype, order, extents, NULL, a->format.element_size};
    const int *layout = weft_format_is_last_order(&a->format) ? weft_last_order(order) : NULL;
    WEFT_TRY(weft_format_init(operation, shape, layout, &format));
    return weft_result_open(operation, ctx, &format, slot, result);
}

weft_status weft_result_close(const weft_result *result, weft_status status)
{
    if (status != WEFT_OK)
        weft_tensor_free(result->made);
    else if (result->made)
        *result->slot = result->made;
    return status;
}

weft_status weft_require_both(const char *operation, const weft_tensor *a, const weft_tensor *b)
{
    WEFT_TRY(weft_require(operation, "A", a));
    return weft_require(operation, "B", b);
}
