#include "base/error.h"
#include "iter/check.h"
#include "tensor/tensor.h"

weft_dtype weft_tensor_dtype(const weft_tensor *tensor)
{
    return weft_tensor_iter(tensor).dtype;
}

size_t weft_tensor_element_size(const weft_tensor *tensor)
{
    return tensor ? tensor->format.element_size : 0;
}

int weft_tensor_order(const weft_tensor *tensor)
{
    return tensor ? tensor->format.order : 0;
}

const int64_t *weft_tensor_extents(const weft_tensor *tensor)
{
    return tensor ? tensor->format.extents : NULL;
}

const int64_t *weft_tensor_strides(const weft_tensor *tensor)
{
    return tensor ? tensor->strides : NULL;
}

const int *weft_tensor_layout(const weft_tensor *tensor)
{
    return tensor ? tensor->format.layout : NULL;
}

const int64_t *weft_tensor_offsets(const weft_tensor *tensor)
{
    return tensor ? tensor->format.offsets : NULL;
}

void *weft_tensor_data(const weft_tensor *tensor)
{
    return tensor ? tensor->data : NULL;
}

int64_t weft_tensor_size(const weft_tensor *tensor)
{
    weft_iter iter = weft_tensor_iter(tensor);
    return tensor ? weft_count_elements(&iter) : 0;
}

bool weft_tensor_is_empty(const weft_tensor *tensor)
{
    return weft_tensor_size(tensor) == 0;
}

bool weft_tensor_is_read_only(const weft_tensor *tensor)
{
    return tensor && (tensor->repeats || tensor->storage->is_read_only);
}

weft_iter weft_tensor_iter(const weft_tensor *tensor)
{
    if (!tensor)
        return (weft_iter){0};
    const weft_format *format = &tensor->format;
    return (weft_iter){tensor->data,    format->dtype,   format->order,
                       format->extents, tensor->strides, format->element_size};
}

weft_status weft_tensor_iters(const char *operation, const char *name, int count,
                              weft_tensor *const *tensors, int optional, weft_iter *iters)
{
    for (int i = 0; i < count && count <= WEFT_MAX_ORDER; i++) {
        WEFT_TRY(weft_require(operation, name, tensors));
        if (!tensors[i] && i != optional)
            return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: %s[%d] is NULL", operation, name, i);
        iters[i] = weft_tensor_iter(tensors[i]);
    }
    return WEFT_OK;
}

weft_status weft_check_same_size(const char *operation, const weft_tensor *tensor,
                                 const weft_format *format)
{
    int64_t size =
        weft_count_elements(&(weft_iter){.order = format->order, .extents = format->extents});
    if (size == weft_tensor_size(tensor))
        return WEFT_OK;
    return WEFT_FAIL(WEFT_ERROR_SHAPE,
                     "%s: the tensor has %" PRId64 " elements, but the new extents hold %" PRId64,
                     operation, weft_tensor_size(tensor), size);
}
