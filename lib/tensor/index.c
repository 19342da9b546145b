#include "tensor/index.h"

#include "base/error.h"

weft_status weft_check_per_mode(const char *operation, const weft_tensor *tensor, const char *name,
                                int count, const void *list)
{
    WEFT_TRY(weft_require(operation, "the tensor", tensor));
    if (count != tensor->format.order)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: %s has length %d, but the tensor has order %d",
                         operation, name, count, tensor->format.order);
    return count > 0 ? weft_require(operation, name, list) : WEFT_OK;
}

weft_status weft_index_from_zero(const char *operation, const weft_format *format, int mode,
                                 int64_t index, int64_t *from_zero)
{
    int64_t first = format->offsets[mode], extent = format->extents[mode];
    if (extent == 0)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: mode %d has extent 0, and so no index %" PRId64,
                         operation, mode, index);
    int64_t last = first + (extent - 1);
    if (index < first || index > last)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT,
                         "%s: index %" PRId64 " is outside mode %d, which runs from %" PRId64
                         " to %" PRId64,
                         operation, index, mode, first, last);
    *from_zero = index - first;
    return WEFT_OK;
}
