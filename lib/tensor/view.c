/* Every view starts as a copy of its parent's handle on the stack, and is then narrowed. */
#include "base/arithmetic.h"
#include "base/error.h"
#include "iter/modes.h"
#include "tensor/index.h"

#include <weft/view.h>

static weft_status narrow(const char *operation, weft_tensor *view, int mode, weft_range range)
{
    if (range.all)
        return WEFT_OK;
    int64_t first, last, stride;
    WEFT_TRY(weft_index_from_zero(operation, &view->format, mode, range.first, &first));
    WEFT_TRY(weft_index_from_zero(operation, &view->format, mode, range.last, &last));
    if (range.step == 0 || (range.step > 0 ? last < first : last > first))
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT,
                         "%s: in mode %d, steps of %" PRId64 " do not lead from %" PRId64
                         " to %" PRId64,
                         operation, mode, range.step, range.first, range.last);
    if (!weft_tensor_is_empty(view))
        view->data = weft_tensor_element(view, first * view->strides[mode]);
    view->format.extents[mode] = (last - first) / range.step + 1;
    /* A step so long that this overflows leaves extent 1, where any stride will do. */
    if (weft_checked_multiply(view->strides[mode], range.step, &stride))
        view->strides[mode] = stride;
    return WEFT_OK;
}

weft_status weft_view(const weft_tensor *tensor, int count, const weft_range *ranges,
                      weft_tensor **view)
{
    WEFT_TRY(weft_check_per_mode("view", tensor, "ranges", count, ranges));
    weft_tensor part = *tensor;
    for (int mode = 0; mode < count; mode++)
        WEFT_TRY(narrow("view", &part, mode, ranges[mode]));
    return weft_tensor_share("view", &part, view);
}

/* Fixes all but two modes, which for a fiber are the same. */
static weft_status view_through(const char *operation, const weft_tensor *tensor, int first_mode,
                                int second_mode, int count, const int64_t *index,
                                weft_tensor **view)
{
    WEFT_TRY(weft_check_per_mode(operation, tensor, "index", count, index));
    WEFT_TRY(weft_check_mode(operation, first_mode, "the tensor", count));
    WEFT_TRY(weft_check_mode(operation, second_mode, "the tensor", count));
    weft_tensor part = *tensor;
    for (int mode = 0; mode < count; mode++)
        if (mode != first_mode && mode != second_mode)
            WEFT_TRY(narrow(operation, &part, mode, weft_range_at(index[mode])));
    return weft_tensor_share(operation, &part, view);
}

weft_status weft_view_slice(const weft_tensor *tensor, int first_mode, int second_mode, int count,
                            const int64_t *index, weft_tensor **view)
{
    if (first_mode == second_mode)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "view_slice: both free modes are mode %d",
                         first_mode);
    return view_through("view_slice", tensor, first_mode, second_mode, count, index, view);
}

weft_status weft_view_fiber(const weft_tensor *tensor, int mode, int count, const int64_t *index,
                            weft_tensor **view)
{
    return view_through("view_fiber", tensor, mode, mode, count, index, view);
}

weft_status weft_view_reversed(const weft_tensor *tensor, int mode, weft_tensor **view)
{
    const char *operation = "view_reversed";
    WEFT_TRY(weft_require(operation, "the tensor", tensor));
    WEFT_TRY(weft_check_mode(operation, mode, "the tensor", tensor->format.order));
    weft_tensor part = *tensor;
    int64_t first = part.format.offsets[mode], extent = part.format.extents[mode];
    if (extent > 0)
        WEFT_TRY(narrow(operation, &part, mode, weft_range_by(first + (extent - 1), first, -1)));
    return weft_tensor_share(operation, &part, view);
}

/* Views the modes listed, in that order. Any others have extent 1. */
static weft_status view_modes(const char *operation, const weft_tensor *tensor, int count,
                              const int *modes, weft_tensor **view)
{
    const weft_format *whole = &tensor->format;
    weft_tensor part = *tensor;
    part.format.order = count;
    for (int mode = 0; mode < count; mode++) {
        part.format.extents[mode] = whole->extents[modes[mode]];
        part.format.offsets[mode] = whole->offsets[modes[mode]];
        part.strides[mode] = tensor->strides[modes[mode]];
    }
    int *layout = part.format.layout;
    for (int rank = 0; rank < whole->order; rank++)
        for (int mode = 0; mode < count; mode++)
            if (modes[mode] == whole->layout[rank])
                *layout++ = mode;
    return weft_tensor_share(operation, &part, view);
}

weft_status weft_view_permuted(const weft_tensor *tensor, const int *permutation,
                               weft_tensor **view)
{
    const char *operation = "view_permuted";
    WEFT_TRY(weft_require(operation, "the tensor", tensor));
    int order = tensor->format.order;
    WEFT_TRY(weft_check_modes(operation, "permutation", order, permutation, "the tensor", order));
    return view_modes(operation, tensor, order, permutation, view);
}

weft_status weft_view_squeezed(const weft_tensor *tensor, weft_tensor **view)
{
    WEFT_TRY(weft_require("view_squeezed", "the tensor", tensor));
    int modes[WEFT_MAX_ORDER] = {0}, count = 0;
    for (int mode = 0; mode < tensor->format.order; mode++)
        if (tensor->format.extents[mode] != 1)
            modes[count++] = mode;
    return view_modes("view_squeezed", tensor, count, modes, view);
}
