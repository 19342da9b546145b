/* MATLAB's .mat, through matio. */
#include "archive.h"

#ifdef WEFT_HAVE_MATIO

#include "../dtypes.h"

#include <errno.h>
#include <matio.h>
#include <stdlib.h>
#include <string.h>

enum { HEADER_SIZE = 128 };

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

/* matio reports some damage only to its log, and returns data all the same. Without memory to
 * format a message, it passes NULL. */
static char complaint[256];

static void note_complaint(int level, char *message)
{
    if (!complaint[0] && (level == MATIO_LOG_LEVEL_ERROR || level == (MATIO_LOG_LEVEL_CRITICAL)))
        (void)snprintf(complaint, sizeof complaint, "matio says: %s",
                       message ? message : "out of memory");
}

static void listen_to_matio(void)
{
    complaint[0] = '\0';
    Mat_LogInitFunc("weft", note_complaint);
}

/* Follows the lengths of a version 5 file's variables, since matio overlooks a missing end. */
static bool is_whole(FILE *stream, bool big_endian)
{
    unsigned char tag[8];
    off_t next = HEADER_SIZE;
    while (fseeko(stream, next, SEEK_SET) == 0 && fread(tag, sizeof tag, 1, stream) == 1) {
        uint32_t length = 0;
        for (int i = 0; i < 4; i++)
            length = length << 8 | tag[big_endian ? 4 + i : 7 - i];
        next += (off_t)sizeof tag + length;
    }
    return fseeko(stream, 0, SEEK_END) == 0 && ftello(stream) == next;
}

static const char *examine_file(const char *path)
{
    char header[HEADER_SIZE] = "";
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return strerror(errno);
    const char *problem = NULL;
    if (fread(header, 1, sizeof header, stream) == 0)
        problem = ferror(stream) ? strerror(errno) : "the file is empty";
    else if (header[0] == '#' || memcmp(header, "Octave-", strlen("Octave-")) == 0 ||
             memcmp(header, "\211HDF", strlen("\211HDF")) == 0)
        problem = "the file is in a format of Octave's own: write it with save -v7";
    else if (memcmp(header, "MATLAB 5", strlen("MATLAB 5")) == 0 &&
             !is_whole(stream, header[HEADER_SIZE - 2] == 'M'))
        problem = "the file has been cut short";
    (void)fclose(stream);
    return problem;
}

static const char *list_variables(const char *path, name_list *list)
{
    const char *problem = examine_file(path);
    if (problem)
        return problem;
    listen_to_matio();
    mat_t *file = Mat_Open(path, MAT_ACC_RDONLY);
    if (!file)
        return "the file is damaged or no MAT-file: if it is text, give it a name ending in .txt";
    for (matvar_t *found; (found = Mat_VarReadNextInfo(file)); Mat_VarFree(found))
        if (found->name && found->name[0])
            name_list_add(list, found->name, strlen(found->name));
    Mat_Close(file);
    return complaint[0] ? complaint : NULL;
}

static const char *advice_for(enum matio_classes class_type)
{
    switch (class_type) {
    case MAT_C_SPARSE:
        return "is sparse: save full() of it";
    case MAT_C_CHAR:
        return "is text";
    case MAT_C_CELL:
        return "is a cell array: save its arrays as variables of their own";
    case MAT_C_STRUCT:
        return "is a struct: save its fields as variables, with save -struct";
    default:
        return "is an object: save double() of it";
    }
}

/* The type of the variable, or of each of its two parts. */
static weft_dtype part_type(const char *path, const char *name, const matvar_t *found)
{
    for (int dtype = WEFT_I8; dtype <= WEFT_F64; dtype++)
        if (types[dtype].class_type == found->class_type)
            return (weft_dtype)dtype;
    fail("%s:%s %s", path, name, advice_for(found->class_type));
}

/* The real (0) or imaginary (1) parts of a complex tensor. `strides` is room for theirs. */
static weft_iter complex_part(const weft_tensor *tensor, int part, int64_t *strides)
{
    weft_iter parts = weft_tensor_iter(tensor);
    for (int mode = 0; mode < parts.order; mode++)
        strides[mode] = 2 * parts.strides[mode];
    parts.dtype = parts.dtype == WEFT_C64 ? WEFT_F32 : WEFT_F64;
    parts.data = parts.data ? (char *)parts.data + part * weft_dtype_size(parts.dtype) : NULL;
    parts.strides = strides;
    return parts;
}

/* MATLAB keeps real and imaginary parts apart, and has complex integers. */
static weft_tensor *join_parts(const weft_context *ctx, weft_iter stored, const matvar_t *found)
{
    const mat_complex_split_t *split = found->data;
    weft_tensor *tensor;
    int64_t strides[WEFT_MAX_ORDER];
    check(weft_tensor_create(ctx, stored.dtype == WEFT_F32 ? WEFT_C64 : WEFT_C128, stored.order,
                             stored.extents, NULL, &tensor));
    for (int part = 0; part < 2 && !weft_tensor_is_empty(tensor); part++) {
        stored.data = part ? split->Im : split->Re;
        check(weft_iter_copy(ctx, stored, complex_part(tensor, part, strides)));
    }
    return tensor;
}

static void release_variable(void *found)
{
    Mat_VarFree(found);
}

/* Takes over `found`. Real numbers stay where matio put them. */
static weft_tensor *adopt(const weft_context *ctx, weft_iter stored, matvar_t *found)
{
    weft_tensor *tensor;
    if (found->isComplex) {
        tensor = join_parts(ctx, stored, found);
    } else if (found->isLogical) {
        check(weft_tensor_create(ctx, WEFT_BOOL, stored.order, stored.extents, NULL, &tensor));
        check(weft_iter_copy(ctx, stored, weft_tensor_iter(tensor)));
    } else {
        check(weft_tensor_wrap(ctx, stored, release_variable, found, &tensor));
        return tensor;
    }
    Mat_VarFree(found);
    return tensor;
}

static weft_tensor *read_variable(const weft_context *ctx, const char *path, const char *name)
{
    listen_to_matio();
    mat_t *file = Mat_Open(path, MAT_ACC_RDONLY);
    matvar_t *found = file ? Mat_VarReadInfo(file, name) : NULL;
    weft_dtype dtype = found ? part_type(path, name, found) : 0;
    errno = 0;
    bool failed = !found || Mat_VarReadDataAll(file, found) != 0 || complaint[0];
    /* Not every version of matio has a code for this. */
    if (failed && errno == ENOMEM)
        fail("%s:%s: out of memory", path, name);
    if (failed)
        fail("%s:%s is damaged%s%s", path, name, complaint[0] ? ": " : "", complaint);
    if (found->rank > WEFT_MAX_ORDER)
        fail("%s:%s has more than %d modes", path, name, WEFT_MAX_ORDER);

    int64_t extents[WEFT_MAX_ORDER], strides[WEFT_MAX_ORDER], count = 1;
    bool overflows = false;
    for (int mode = 0; mode < found->rank; mode++) {
        extents[mode] = (int64_t)found->dims[mode];
        strides[mode] = count;
        overflows |= __builtin_mul_overflow(count, found->dims[mode], &count);
    }
    if (overflows || (count > 0 && (!found->data || found->data_type != types[dtype].data_type ||
                                    found->nbytes / weft_dtype_size(dtype) < (uint64_t)count)))
        fail("%s:%s is damaged: its data does not match its type and extents", path, name);
    Mat_Close(file);
    return adopt(ctx, (weft_iter){found->data, dtype, found->rank, extents, strides, 0}, found);
}

/* The elements in first-order, or their real and imaginary parts. */
static weft_status split_parts(const weft_context *ctx, const weft_tensor *tensor,
                               weft_tensor *parts[2])
{
    bool two = is_complex(weft_tensor_dtype(tensor));
    weft_status status = WEFT_OK;
    for (int part = 0; part <= two && status == WEFT_OK; part++) {
        int64_t strides[WEFT_MAX_ORDER];
        weft_iter source = two ? complex_part(tensor, part, strides) : weft_tensor_iter(tensor);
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
    listen_to_matio();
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
    return complaint[0] ? complaint : failure;
}

static const char *write_version_73(const weft_context *ctx, int count, const variable *variables,
                                    const char *path)
{
    return write_version(ctx, count, variables, MAT_FT_MAT73, path);
}

/* Version 5 if it can be, since Octave and SciPy read no later one. */
static const char *write_variables(const weft_context *ctx, int count, const variable *variables,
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
            return write_version_73(ctx, count, variables, path);
    }
    return write_version(ctx, count, variables, MAT_FT_MAT5, path);
}

const archive_format mat_format = {".mat",         "libmatio-dev", true,
                                   list_variables, read_variable,  write_variables};
const archive_format mat73_format = {".mat",         "libmatio-dev", true,
                                     list_variables, read_variable,  write_version_73};

#else

const archive_format mat_format = {.extension = ".mat", .package = "libmatio-dev"};
const archive_format mat73_format = {.extension = ".mat", .package = "libmatio-dev"};

#endif
