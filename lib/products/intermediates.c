#include "products/intermediates.h"

#include "base/arithmetic.h"
#include "base/error.h"

weft_status weft_intermediates_acquire(const char *operation, const weft_context *ctx, size_t bytes,
                                       weft_intermediates *held)
{
    held->rest = *weft_context_resolve(ctx);
    held->workspace = (weft_workspace){.shared = bytes, .workers = 1};
    WEFT_TRY(weft_workspace_acquire(operation, &held->rest, NULL, &held->workspace));
    if (held->rest.workspace_limit != SIZE_MAX)
        held->rest.workspace_limit -= held->workspace.allocated;
    return WEFT_OK;
}

weft_status weft_intermediates_release(const weft_intermediates *held, weft_status status)
{
    weft_workspace_release(&held->rest, &held->workspace);
    if (status == WEFT_ERROR_WORKSPACE && held->workspace.allocated)
        weft_set_error("%s, after %zu bytes for intermediate tensors", weft_last_error(),
                       held->workspace.allocated);
    return status;
}

/* Only the strides of modes with neighbours have been checked. */
static int64_t distance(const weft_iter *a, int mode)
{
    return a->extents[mode] < 2 ? INT64_MAX : weft_magnitude(a->strides[mode]);
}

bool weft_lies_inside(const weft_iter *a, int first, int second)
{
    if (distance(a, first) != distance(a, second))
        return distance(a, first) < distance(a, second);
    return first < second;
}

weft_iter weft_intermediate_like(const weft_iter *a, const weft_product_shape *shape, void *data,
                                 int64_t *strides)
{
    for (int mode = 0; mode < shape->order; mode++) {
        strides[mode] = 1;
        for (int other = 0; other < shape->order; other++)
            if (weft_lies_inside(a, shape->labels[other] % WEFT_MAX_ORDER,
                                 shape->labels[mode] % WEFT_MAX_ORDER))
                strides[mode] *= weft_max(shape->extents[other], 1);
    }
    return (weft_iter){data, shape->dtype, shape->order, shape->extents, strides, 0};
}
