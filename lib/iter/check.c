#include "iter/check.h"

#include "base/arithmetic.h"
#include "base/error.h"
#include "iter/overlap.h"

/* Beyond any address space, and low enough that sums of a few offsets cannot overflow. */
#define MOST_BYTES (INT64_C(1) << 60)

static weft_status check_type(const char *operation, const char *name, const weft_iter *iter)
{
    if (iter->dtype != WEFT_OPAQUE && weft_element_bytes(iter) == 0)
        return WEFT_FAIL(WEFT_ERROR_TYPE, "%s: %s has dtype %d, which is no element type",
                         operation, name, (int)iter->dtype);
    if (iter->dtype == WEFT_OPAQUE && (iter->element_size == 0 || iter->element_size > MOST_BYTES))
        return WEFT_FAIL(WEFT_ERROR_TYPE, "%s: %s is opaque with an element size of %zu bytes",
                         operation, name, iter->element_size);
    return WEFT_OK;
}

static weft_status check_modes(const char *operation, const char *name, const weft_iter *iter)
{
    int64_t size = weft_element_bytes(iter), bytes = size, reach = size;
    for (int mode = 0; mode < iter->order; mode++) {
        int64_t extent = iter->extents[mode], stride = iter->strides[mode], step;
        if (extent < 0)
            return WEFT_FAIL(WEFT_ERROR_SHAPE, "%s: mode %d of %s has negative extent %" PRId64,
                             operation, mode, name, extent);
        if (extent < 2)
            continue;
        if (!weft_checked_multiply(bytes, extent, &bytes) || bytes > MOST_BYTES)
            return WEFT_FAIL(WEFT_ERROR_LIMIT,
                             "%s: the size of %s overflows at mode %d, of extent %" PRId64,
                             operation, name, mode, extent);
        if (stride == INT64_MIN ||
            !weft_checked_multiply(weft_magnitude(stride), (extent - 1) * size, &step) ||
            !weft_checked_add(reach, step, &reach) || reach > MOST_BYTES)
            return WEFT_FAIL(WEFT_ERROR_LIMIT,
                             "%s: the addresses of %s overflow at mode %d, of extent %" PRId64
                             " and stride %" PRId64,
                             operation, name, mode, extent, stride);
    }
    return WEFT_OK;
}

weft_status weft_check_shape(const char *operation, const char *name, const weft_iter *iter)
{
    WEFT_TRY(check_type(operation, name, iter));
    if (iter->order < 0 || iter->order > WEFT_MAX_ORDER)
        return WEFT_FAIL(WEFT_ERROR_SHAPE, "%s: %s has order %d, but 0 to %d are possible",
                         operation, name, iter->order, WEFT_MAX_ORDER);
    if (iter->order > 0 && (!iter->extents || !iter->strides))
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: the %s of %s are NULL", operation,
                         iter->extents ? "strides" : "extents", name);
    return check_modes(operation, name, iter);
}

weft_status weft_check_input(const char *operation, const char *name, const weft_iter *iter)
{
    WEFT_TRY(weft_check_shape(operation, name, iter));
    if (!iter->data && weft_count_elements(iter) > 0)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: the data of %s is NULL", operation, name);
    return WEFT_OK;
}

weft_status weft_refuse_opaque(const char *operation, const char *name)
{
    return WEFT_FAIL(WEFT_ERROR_TYPE,
                     "%s: %s is opaque, but products need numbers; if its elements are numbers, "
                     "wrap its memory with their type",
                     operation, name);
}

weft_status weft_check_distinct(const char *operation, const char *name, const weft_iter *iter)
{
    int mode = weft_self_overlap(iter);
    if (mode < 0)
        return WEFT_OK;
    return WEFT_FAIL(WEFT_ERROR_OVERLAP,
                     "%s: %s overlaps itself: mode %d has extent %" PRId64 " and stride %" PRId64,
                     operation, name, mode, iter->extents[mode], iter->strides[mode]);
}

weft_status weft_check_output(const char *operation, const char *name, const weft_iter *iter)
{
    WEFT_TRY(weft_check_input(operation, name, iter));
    return weft_check_distinct(operation, name, iter);
}
