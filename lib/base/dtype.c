#include "base/dtype.h"

const weft_dtype_description weft_dtypes[WEFT_DTYPE_END] = {
    [0] = {"invalid", 0, WEFT_KIND_INVALID},
    [WEFT_BOOL] = {"bool", 1, WEFT_KIND_BOOL},
    [WEFT_I8] = {"int8", 1, WEFT_KIND_SIGNED},
    [WEFT_I16] = {"int16", 2, WEFT_KIND_SIGNED},
    [WEFT_I32] = {"int32", 4, WEFT_KIND_SIGNED},
    [WEFT_I64] = {"int64", 8, WEFT_KIND_SIGNED},
    [WEFT_U8] = {"uint8", 1, WEFT_KIND_UNSIGNED},
    [WEFT_U16] = {"uint16", 2, WEFT_KIND_UNSIGNED},
    [WEFT_U32] = {"uint32", 4, WEFT_KIND_UNSIGNED},
    [WEFT_U64] = {"uint64", 8, WEFT_KIND_UNSIGNED},
    [WEFT_F32] = {"float32", 4, WEFT_KIND_REAL},
    [WEFT_F64] = {"float64", 8, WEFT_KIND_REAL},
    [WEFT_C64] = {"complex64", 8, WEFT_KIND_COMPLEX},
    [WEFT_C128] = {"complex128", 16, WEFT_KIND_COMPLEX},
    [WEFT_OPAQUE] = {"opaque", 0, WEFT_KIND_OPAQUE},
};

size_t weft_dtype_size(weft_dtype dtype)
{
    return weft_describe_dtype(dtype)->size;
}

const char *weft_dtype_name(weft_dtype dtype)
{
    return weft_describe_dtype(dtype)->name;
}
