/* What the readers of the versions share. */
#include "mat.h"

#include "../../dtypes.h"

#include <string.h>

const char *mat_next_field(const name_list *route, const mat_value *value)
{
    const char *field = value->depth + 1 < route->count ? route->names[value->depth + 1] : NULL;
    return field && name_list_has(&value->fields, field) ? field : NULL;
}

weft_dtype mat_class_dtype(const char *class_name, bool complex_values)
{
    static const char *const classes[] = {
        [WEFT_BOOL] = "logical", [WEFT_I8] = "int8",    [WEFT_I16] = "int16",
        [WEFT_I32] = "int32",    [WEFT_I64] = "int64",  [WEFT_U8] = "uint8",
        [WEFT_U16] = "uint16",   [WEFT_U32] = "uint32", [WEFT_U64] = "uint64",
        [WEFT_F32] = "single",   [WEFT_F64] = "double"};
    for (int dtype = WEFT_BOOL; dtype <= WEFT_F64; dtype++)
        if (strcmp(class_name, classes[dtype]) == 0)
            return !complex_values ? (weft_dtype)dtype : dtype == WEFT_F32 ? WEFT_C64 : WEFT_C128;
    return 0;
}

weft_tensor *mat_create_tensor(const weft_context *ctx, const char *path, const name_list *route,
                               weft_dtype dtype, int order, const int64_t *extents)
{
    weft_tensor *tensor = NULL;
    if (order > WEFT_MAX_ORDER)
        fail("%s:%s has more than %d modes", path, route->names[0], WEFT_MAX_ORDER);
    if (weft_tensor_create(ctx, dtype, order, extents, NULL, &tensor) != WEFT_OK)
        fail("%s:%s%s", path, route->names[0], strchr(weft_last_error(), ':'));
    return tensor;
}

weft_iter mat_part(const weft_tensor *tensor, int part, int64_t *strides)
{
    weft_iter parts = weft_tensor_iter(tensor);
    if (!is_complex(parts.dtype))
        return parts;
    for (int mode = 0; mode < parts.order; mode++)
        strides[mode] = 2 * parts.strides[mode];
    parts.dtype = parts.dtype == WEFT_C64 ? WEFT_F32 : WEFT_F64;
    parts.data = parts.data ? (char *)parts.data + part * weft_dtype_size(parts.dtype) : NULL;
    parts.strides = strides;
    return parts;
}

void mat_swap_bytes(void *elements, size_t count, size_t size)
{
    for (unsigned char *element = elements; count > 0; count--, element += size) {
        for (size_t low = 0, high = size - 1; low < high; low++, high--) {
            unsigned char byte = element[low];
            element[low] = element[high];
            element[high] = byte;
        }
    }
}
