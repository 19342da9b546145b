#include "tensor/format.h"

#include "base/arithmetic.h"
#include "base/error.h"
#include "iter/check.h"
#include "iter/modes.h"

#include <weft/tensor.h>

const int *weft_last_order(int order)
{
    static const int descending[] = {63, 62, 61, 60, 59, 58, 57, 56, 55, 54, 53, 52, 51, 50, 49, 48,
                                     47, 46, 45, 44, 43, 42, 41, 40, 39, 38, 37, 36, 35, 34, 33, 32,
                                     31, 30, 29, 28, 27, 26, 25, 24, 23, 22, 21, 20, 19, 18, 17, 16,
                                     15, 14, 13, 12, 11, 10, 9,  8,  7,  6,  5,  4,  3,  2,  1,  0};
    _Static_assert(sizeof descending == WEFT_MAX_ORDER * sizeof(int), "one entry per mode");
    return order < 0 || order > WEFT_MAX_ORDER ? NULL : descending + WEFT_MAX_ORDER - order;
}

weft_status weft_format_init(const char *operation, weft_iter shape, const int *layout,
                             weft_format *format)
{
    static const int64_t no_strides[WEFT_MAX_ORDER];
    shape.strides = no_strides;
    WEFT_TRY(weft_check_shape(operation, "the tensor", &shape));
    if (layout)
        WEFT_TRY(
            weft_check_modes(operation, "layout", shape.order, layout, "the tensor", shape.order));
    format->dtype = shape.dtype;
    format->element_size = (size_t)weft_element_bytes(&shape);
    format->order = shape.order;
    for (int mode = 0; mode < shape.order; mode++) {
        format->extents[mode] = shape.extents[mode];
        format->offsets[mode] = 0;
        format->layout[mode] = layout ? layout[mode] : mode;
    }
    return WEFT_OK;
}

weft_status weft_format_set_offsets(const char *operation, weft_format *format,
                                    const int64_t *offsets)
{
    for (int mode = 0; offsets && mode < format->order; mode++) {
        int64_t last;
        if (!weft_checked_add(offsets[mode], weft_max(format->extents[mode] - 1, 0), &last))
            return WEFT_FAIL(WEFT_ERROR_LIMIT,
                             "%s: the indices of mode %d overflow, with offset %" PRId64
                             " and extent %" PRId64,
                             operation, mode, offsets[mode], format->extents[mode]);
    }
    for (int mode = 0; mode < format->order; mode++)
        format->offsets[mode] = offsets ? offsets[mode] : 0;
    return WEFT_OK;
}

/* A mode of extent 1 may have any stride, INT64_MIN included. */
static uint64_t distance(int64_t stride)
{
    return stride < 0 ? -(uint64_t)stride : (uint64_t)stride;
}

/* Whether the modes that have neighbours come in ascending order of stride. */
static bool layout_fits(const weft_format *format, const int64_t *strides)
{
    uint64_t previous = 0;
    for (int rank = 0; rank < format->order; rank++) {
        int mode = format->layout[rank];
        if (format->extents[mode] < 2)
            continue;
        if (distance(strides[mode]) < previous)
            return false;
        previous = distance(strides[mode]);
    }
    return true;
}

/* Modes of extent 1 fit anywhere, so first-order or last-order is kept whenever it fits. */
void weft_format_follow_strides(weft_format *format, const int64_t *strides)
{
    int order = format->order, *layout = format->layout;
    bool descending = order > 1 && distance(strides[0]) > distance(strides[order - 1]);
    for (int attempt = 0; attempt < 2; attempt++, descending = !descending) {
        for (int rank = 0; rank < order; rank++)
            layout[rank] = descending ? order - 1 - rank : rank;
        if (layout_fits(format, strides))
            return;
    }
    for (int mode = 0; mode < order; mode++) {
        int rank = mode;
        for (; rank > 0 && distance(strides[layout[rank - 1]]) > distance(strides[mode]); rank--)
            layout[rank] = layout[rank - 1];
        layout[rank] = mode;
    }
}

void weft_format_layout_among(const weft_format *format, int count, const int *modes, int *layout)
{
    for (int rank = 0; rank < format->order; rank++)
        for (int mode = 0; mode < count; mode++)
            if (modes[mode] == format->layout[rank])
                *layout++ = mode;
}

size_t weft_format_strides(const weft_format *format, int64_t *strides)
{
    int64_t stride = 1;
    for (int rank = 0; rank < format->order; rank++) {
        strides[format->layout[rank]] = stride;
        stride *= format->extents[format->layout[rank]];
    }
    return (size_t)stride * format->element_size;
}

bool weft_format_is_last_order(const weft_format *format)
{
    for (int rank = 0; rank < format->order; rank++)
        if (format->layout[rank] != format->order - 1 - rank)
            return false;
    return format->order > 1;
}
