/* Every view starts as a copy of its parent's handle on the stack, and is then narrowed. */
#include "base/arithmetic.h"
#include "base/error.h"
#include "iter/modes.h"
#include "iter/nest.h"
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

/* Takes the modes listed, in that order. Any others stay at their first index. */
static weft_tensor with_modes(const weft_tensor *tensor, int count, const int *modes)
{
    const weft_format *whole = &tensor->format;
    weft_tensor part = *tensor;
    part.format.order = count;
    for (int mode = 0; mode < count; mode++) {
        part.format.extents[mode] = whole->extents[modes[mode]];
        part.format.offsets[mode] = whole->offsets[modes[mode]];
        part.strides[mode] = tensor->strides[modes[mode]];
    }
    weft_format_layout_among(whole, count, modes, part.format.layout);
    return part;
}

weft_status weft_view_permuted(const weft_tensor *tensor, const int *permutation,
                               weft_tensor **view)
{
    const char *operation = "view_permuted";
    WEFT_TRY(weft_require(operation, "the tensor", tensor));
    int order = tensor->format.order;
    WEFT_TRY(weft_check_modes(operation, "permutation", order, permutation, "the tensor", order));
    weft_tensor part = with_modes(tensor, order, permutation);
    return weft_tensor_share(operation, &part, view);
}

weft_status weft_view_squeezed(const weft_tensor *tensor, weft_tensor **view)
{
    WEFT_TRY(weft_require("view_squeezed", "the tensor", tensor));
    int modes[WEFT_MAX_ORDER] = {0}, count = 0;
    for (int mode = 0; mode < tensor->format.order; mode++)
        if (tensor->format.extents[mode] != 1)
            modes[count++] = mode;
    weft_tensor part = with_modes(tensor, count, modes);
    return weft_tensor_share("view_squeezed", &part, view);
}

weft_status weft_diagonal(const weft_tensor *tensor, int first_mode, int second_mode, int64_t shift,
                          weft_tensor **view)
{
    const char *operation = "diagonal";
    WEFT_TRY(weft_require(operation, "the tensor", tensor));
    const weft_format *whole = &tensor->format;
    WEFT_TRY(weft_check_mode(operation, first_mode, "the tensor", whole->order));
    WEFT_TRY(weft_check_mode(operation, second_mode, "the tensor", whole->order));
    if (first_mode == second_mode)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "diagonal: both modes are mode %d", first_mode);
    int64_t rows = whole->extents[first_mode], columns = whole->extents[second_mode];
    int64_t row = -weft_max(weft_min(shift, 0), -rows), column = weft_max(shift, 0);
    int64_t down = tensor->strides[first_mode], right = tensor->strides[second_mode];

    int modes[WEFT_MAX_ORDER], last = 0;
    for (int mode = 0; mode < whole->order; mode++)
        if (mode != first_mode && mode != second_mode)
            modes[last++] = mode;
    modes[last] = first_mode;
    weft_tensor part = with_modes(tensor, last + 1, modes);
    part.format.extents[last] = weft_max(weft_min(rows - row, columns - column), 0);
    part.format.offsets[last] = 0;
    if (!weft_tensor_is_empty(&part))
        part.data = weft_tensor_element(tensor, row * down + column * right);
    if (part.format.extents[last] > 1)
        part.strides[last] = down + right;
    weft_format_follow_strides(&part.format, part.strides);
    return weft_tensor_share(operation, &part, view);
}

weft_status weft_broadcast(const weft_tensor *tensor, int order, const int64_t *extents,
                           weft_tensor **view)
{
    const char *operation = "broadcast";
    WEFT_TRY(weft_require(operation, "the tensor", tensor));
    const weft_format *old = &tensor->format;
    weft_iter shape = {NULL, old->dtype, order, extents, NULL, old->element_size};
    const int *layout = weft_format_is_last_order(old) ? weft_last_order(order) : NULL;
    weft_tensor part = *tensor;
    WEFT_TRY(weft_format_init(operation, shape, order == old->order ? old->layout : layout,
                              &part.format));
    if (order < old->order)
        return WEFT_FAIL(WEFT_ERROR_SHAPE,
                         "broadcast: the tensor has order %d, but the view would have order %d",
                         old->order, order);
    int64_t offsets[WEFT_MAX_ORDER];
    for (int mode = 0, from = old->order - order; mode < order; mode++, from++) {
        int64_t extent = from < 0 ? 1 : old->extents[from];
        if (extent != 1 && extent != extents[mode])
            return WEFT_FAIL(WEFT_ERROR_SHAPE,
                             "broadcast: mode %d of the tensor has extent %" PRId64
                             ", but mode %d of the view would have extent %" PRId64,
                             from, extent, mode, extents[mode]);
        part.strides[mode] = extent == 1 ? 0 : tensor->strides[from];
        offsets[mode] = from < 0 ? 0 : old->offsets[from];
    }
    WEFT_TRY(weft_format_set_offsets(operation, &part.format, offsets));
    part.repeats = true;
    return weft_tensor_share(operation, &part, view);
}

/* Each loop of the tensor's merged nest must be cut into whole modes of the view. */
static weft_status split_loops(const weft_tensor *tensor, weft_tensor *view)
{
    weft_iter iter = weft_tensor_iter(tensor);
    weft_nest nest;
    weft_nest_from_iters(&nest, 1, &iter);
    weft_nest_merge(&nest);
    weft_loop left = {.extent = 1, .stride = {1}};
    for (int mode = 0, level = 0; mode < view->format.order; mode++) {
        int64_t extent = view->format.extents[mode];
        if (left.extent == 1 && level < nest.depth)
            left = nest.loops[level++];
        if (left.extent % extent != 0)
            return WEFT_FAIL(WEFT_ERROR_UNSUPPORTED,
                             "view_reshaped: mode %d would have extent %" PRId64
                             ", but its elements are evenly spaced only in groups of %" PRId64
                             "; weft_reshape of a clone can do it",
                             mode, extent, left.extent);
        view->strides[mode] = left.stride[0];
        left.stride[0] *= extent;
        left.extent /= extent;
    }
    return WEFT_OK;
}

weft_status weft_view_reshaped(const weft_tensor *tensor, int order, const int64_t *extents,
                               weft_tensor **view)
{
    const char *operation = "view_reshaped";
    WEFT_TRY(weft_require(operation, "the tensor", tensor));
    weft_iter shape = {NULL, tensor->format.dtype,       order, extents,
                       NULL, tensor->format.element_size};
    weft_tensor part = *tensor;
    WEFT_TRY(weft_format_init(operation, shape, NULL, &part.format));
    WEFT_TRY(weft_check_same_size(operation, tensor, &part.format));
    weft_format_strides(&part.format, part.strides);
    if (!weft_tensor_is_empty(tensor))
        WEFT_TRY(split_loops(tensor, &part));
    weft_format_follow_strides(&part.format, part.strides);
    return weft_tensor_share(operation, &part, view);
}
