#include "base/error.h"
#include "base/scalar.h"
#include "tensor/index.h"
#include "tensor/writable.h"

#include <string.h>
#include <weft/access.h>

static weft_status locate(const char *operation, const weft_tensor *tensor, int count,
                          const int64_t *index, void **element)
{
    WEFT_TRY(weft_check_per_mode(operation, tensor, "index", count, index));
    int64_t offset = 0;
    for (int mode = 0; mode < count; mode++) {
        int64_t steps;
        WEFT_TRY(weft_index_from_zero(operation, &tensor->format, mode, index[mode], &steps));
        offset += steps * tensor->strides[mode];
    }
    *element = weft_tensor_element(tensor, offset);
    return WEFT_OK;
}

weft_status weft_get(const weft_tensor *tensor, int count, const int64_t *index, weft_scalar *value)
{
    void *element;
    WEFT_TRY(locate("get", tensor, count, index, &element));
    WEFT_TRY(weft_require("get", "value", value));
    if (tensor->format.dtype == WEFT_OPAQUE)
        return WEFT_FAIL(WEFT_ERROR_TYPE, "get: opaque elements are no numbers; use weft_at");
    *value = weft_scalar_load(tensor->format.dtype, element);
    return WEFT_OK;
}

weft_status weft_set(weft_tensor *tensor, int count, const int64_t *index, weft_scalar value)
{
    void *element;
    weft_element converted;
    WEFT_TRY(locate("set", tensor, count, index, &element));
    WEFT_TRY(weft_require_writable("set", "the tensor", tensor));
    WEFT_TRY(weft_scalar_convert("set", "the value", value, tensor->format.dtype, &converted));
    memcpy(element, &converted, tensor->format.element_size);
    return WEFT_OK;
}

void *weft_at(const weft_tensor *tensor, int count, const int64_t *index)
{
    void *element;
    return locate("at", tensor, count, index, &element) == WEFT_OK ? element : NULL;
}

void *weft_at_position(const weft_tensor *tensor, int64_t position)
{
    if (weft_require("at_position", "the tensor", tensor) != WEFT_OK)
        return NULL;
    int64_t size = weft_tensor_size(tensor), offset = 0;
    if (position < 0 || position >= size) {
        weft_set_error("at_position: position %" PRId64 " is outside a tensor of size %" PRId64,
                       position, size);
        return NULL;
    }
    for (int rank = 0; rank < tensor->format.order; rank++) {
        int mode = tensor->format.layout[rank];
        offset += position % tensor->format.extents[mode] * tensor->strides[mode];
        position /= tensor->format.extents[mode];
    }
    return weft_tensor_element(tensor, offset);
}
