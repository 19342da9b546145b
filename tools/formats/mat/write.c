/* Writes versions 5 and 7.3, through matio. */
#include "mat.h"

#include "../../dtypes.h"

#include <errno.h>
#include <matio.h>
#include <string.h>

/* What version 5 holds in one variable, less room for its name and extents. */
static const uint64_t version_5_limit = INT32_MAX - 1024;

static const struct {
    enum matio_classes class_type;
    enum matio_types data_type;
} types[] = {
    [WEFT_BOOL] = {MAT_C_UINT8, MAT_T_UINT8},   [WEFT_I8] = {MAT_C_INT8, MAT_T_INT8},
    [WEFT_I16] = {MAT_C_INT16, MAT_T_INT16},    [WEFT_I32] = {MAT_C_INT32, MAT_T_INT32},
    [WEFT_I64] = {MAT_C_INT64, MAT_T_INT64},    [WEFT_U8] = {MAT_C_UINT8, MAT_T_UINT8},
    [WEFT_U16] = {MAT_C_UINT16, MAT_T_UINT16},  [WEFT_U32] = {MAT_C_UINT32, MAT_T_UINT32},
    [WEFT_U64] = {MAT_C_UINT64, MAT_T_UINT64},  [WEFT_F32] = {MAT_C_SINGLE, MAT_T_SINGLE},
    [WEFT_F64] = {MAT_C_DOUBLE, MAT_T_DOUBLE},  [WEFT_C64] = {MAT_C_SINGLE, MAT_T_SINGLE},
    [WEFT_C128] = {MAT_C_DOUBLE, MAT_T_DOUBLE},
};

/* The elements in first-order, or their real and imaginary parts. */
static weft_status split_parts(const weft_context *ctx, const weft_tensor *tensor,
                               weft_tensor *parts[2])
{
    bool two = is_complex(weft_tensor_dtype(tensor));
    weft_status status = WEFT_OK;
    for (int part = 0; part <= two && status == WEFT_OK; part++) {
        int64_t strides[WEFT_MAX_ORDER];
        weft_iter source = mat_part(tensor, part, strides);
        status =
            weft_tensor_create(ctx, source.dtype, source.order, source.extents, NULL, &parts[part]);
        if (status == WEFT_OK)
            status = weft_iter_copy(ctx, source, weft_tensor_iter(parts[part]));
    }
    return status;
}

static bool write_parts(mat_t *file, variable array, weft_tensor *const parts[2])
{
    weft_iter shape = weft_tensor_iter(array.tensor);
    size_t extents[WEFT_MAX_ORDER] = {1, 1};
    for (int mode = 0; mode < shape.order; mode++)
        extents[mode] = (size_t)shape.extents[mode];
    mat_complex_split_t split = {weft_tensor_data(parts[0]), weft_tensor_data(parts[1])};
    int flags = MAT_F_DONT_COPY_DATA | (parts[1] ? MAT_F_COMPLEX : 0) |
                (shape.dtype == WEFT_BOOL ? MAT_F_LOGICAL : 0);
    matvar_t *made = Mat_VarCreate(array.name, types[shape.dtype].class_type,
                                   types[shape.dtype].data_type, shape.order < 2 ? 2 : shape.order,
                                   extents, parts[1] ? &split : split.Re, flags);
    bool written = made && Mat_VarWrite(file, made, MAT_COMPRESSION_NONE) == 0;
    Mat_VarFree(made);
    return written;
}

static const char *write_version(const weft_context *ctx, int count, const variable *variables,
                                 enum mat_ft version, const char *path)
{
    mat_listen();
    mat_t *file = Mat_CreateVer(path, NULL, version);
    if (!file)
        return version == MAT_FT_MAT73 ? "matio cannot write version 7.3 here" : strerror(errno);
    const char *failure = NULL;
    errno = 0;
    for (int i = 0; i < count && !failure; i++) {
        weft_tensor *parts[2] = {NULL, NULL};
        if (split_parts(ctx, variables[i].tensor, parts) != WEFT_OK)
            failure = weft_last_error();
        else if (!write_parts(file, variables[i], parts))
            failure = "matio could not write the variable";
        weft_tensor_free(parts[0]);
        weft_tensor_free(parts[1]);
    }
    if (Mat_Close(file) != 0 && !failure)
        failure = "matio could not complete the file";
    /* matio does not look at the results of its writes, so only errno tells. */
    if (errno == ENOSPC || errno == EDQUOT || errno == EFBIG || errno == EIO)
        return strerror(errno);
    return mat_complaint() ? mat_complaint() : failure;
}

const char *mat_write_73(const weft_context *ctx, int count, const variable *variables,
                         const char *path)
{
    return write_version(ctx, count, variables, MAT_FT_MAT73, path);
}

/* Version 5 if it can be, since Octave and SciPy read no later one. */
const char *mat_write(const weft_context *ctx, int count, const variable *variables,
                      const char *path)
{
    for (int i = 0; i < count; i++) {
        weft_iter shape = weft_tensor_iter(variables[i].tensor);
        bool fits =
            (uint64_t)weft_tensor_size(variables[i].tensor) * weft_dtype_size(shape.dtype) <=
            version_5_limit;
        for (int mode = 0; mode < shape.order; mode++)
            fits &= shape.extents[mode] <= INT32_MAX;
        if (!fits)
            return mat_write_73(ctx, count, variables, path);
    }
    return write_version(ctx, count, variables, MAT_FT_MAT5, path);
}
