#include "iter/agreement.h"

#include "base/error.h"

weft_status weft_check_extents(const char *operation, const char *a_name, const weft_iter *a,
                               const char *b_name, const weft_iter *b)
{
    if (a->order != b->order)
        return WEFT_FAIL(WEFT_ERROR_SHAPE, "%s: %s has order %d, but %s has order %d", operation,
                         a_name, a->order, b_name, b->order);
    for (int mode = 0; mode < a->order; mode++)
        if (a->extents[mode] != b->extents[mode])
            return WEFT_FAIL(
                WEFT_ERROR_SHAPE,
                "%s: mode %d of %s has extent %" PRId64 ", but mode %d of %s has extent %" PRId64,
                operation, mode, a_name, a->extents[mode], mode, b_name, b->extents[mode]);
    return WEFT_OK;
}

weft_status weft_check_callback(const char *operation, const char *name, bool given,
                                weft_execution execution)
{
    if (!given)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: the function `%s` is NULL", operation, name);
    if (execution != WEFT_SERIAL && execution != WEFT_PARALLEL)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT,
                         "%s: the execution is %d, not WEFT_SERIAL or WEFT_PARALLEL", operation,
                         (int)execution);
    return WEFT_OK;
}
