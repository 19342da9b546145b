/* Version 4, through matio: a series of matrices, which are all read as doubles. */
#include "mat.h"

#include <errno.h>
#include <matio.h>
#include <string.h>

#define NO_MAT_FILE                                                                                \
    "the file is damaged or no MAT-file: if it is text, give it a name ending in .txt"

/* Follows the lengths of the matrices, since matio takes any that it cannot read for the end. */
static const char *count_matrices(FILE *stream, size_t *matrices)
{
    /* The tens of the type say how the numbers are stored. */
    static const uint64_t sizes[10] = {8, 4, 4, 2, 2, 1};
    enum { TYPE, ROWS, COLUMNS, IMAGINARY, NAME_LENGTH, WORDS, LARGEST_TYPE = 4052 };
    off_t end = fseeko(stream, 0, SEEK_END) == 0 ? ftello(stream) : -1, next = 0;
    uint32_t words[WORDS];
    while (fseeko(stream, next, SEEK_SET) == 0 && fread(words, sizeof words, 1, stream) == 1) {
        /* A type of 0 is the same in both byte orders, and is the little-endian double. */
        if (words[TYPE] > LARGEST_TYPE || (words[TYPE] == 0 && words[NAME_LENGTH] > UINT16_MAX))
            mat_swap_bytes(words, WORDS, sizeof *words);
        uint64_t size = sizes[words[TYPE] / 10 % 10] * (words[IMAGINARY] ? 2 : 1);
        uint64_t count = (uint64_t)words[ROWS] * words[COLUMNS];
        if (words[TYPE] > LARGEST_TYPE || size == 0 || words[NAME_LENGTH] == 0)
            return NO_MAT_FILE;
        if (count > (uint64_t)end / size)
            return MAT_CUT_SHORT;
        next += (off_t)(sizeof words + words[NAME_LENGTH] + count * size);
        ++*matrices;
    }
    return next == end ? NULL : next == 0 ? NO_MAT_FILE : MAT_CUT_SHORT;
}

static const char *list_matrices(const char *path, name_list *list)
{
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return strerror(errno);
    size_t matrices = 0;
    const char *problem = count_matrices(stream, &matrices);
    (void)fclose(stream);
    if (problem)
        return problem;
    mat_listen();
    mat_t *file = Mat_Open(path, MAT_ACC_RDONLY);
    if (!file)
        return NO_MAT_FILE;
    for (matvar_t *found; (found = Mat_VarReadNextInfo(file)); Mat_VarFree(found))
        if (found->name)
            name_list_add(list, found->name, strlen(found->name));
    Mat_Close(file);
    return list->count == matrices ? mat_complaint() : "one of its matrices cannot be read";
}

/* Like MATLAB, this takes the last of several with one name. */
static matvar_t *find_last(mat_t *file, const char *name)
{
    matvar_t *last = NULL;
    for (matvar_t *found; (found = Mat_VarReadNextInfo(file));) {
        bool named = found->name && strcmp(found->name, name) == 0;
        Mat_VarFree(named ? last : found);
        last = named ? found : last;
    }
    return last;
}

static void release_matrix(void *found)
{
    Mat_VarFree(found);
}

/* Takes over `found`. Real numbers stay where matio put them. */
static weft_tensor *adopt(const weft_context *ctx, const char *path, const name_list *route,
                          matvar_t *found)
{
    int64_t extents[] = {(int64_t)found->dims[0], (int64_t)found->dims[1]}, strides[2];
    weft_iter stored = {found->data, WEFT_F64, 2, extents, (int64_t[]){1, extents[0]}, 0};
    weft_tensor *tensor;
    if (!found->isComplex) {
        check(weft_tensor_wrap(ctx, stored, release_matrix, found, &tensor));
        return tensor;
    }
    const mat_complex_split_t *split = found->data;
    tensor = mat_create_tensor(ctx, path, route, WEFT_C128, 2, extents);
    for (int part = 0; part < 2 && !weft_tensor_is_empty(tensor); part++) {
        stored.data = part ? split->Im : split->Re;
        check(weft_iter_copy(ctx, stored, mat_part(tensor, part, strides)));
    }
    Mat_VarFree(found);
    return tensor;
}

static const char *find_matrix(const weft_context *ctx, const char *path, const name_list *route,
                               mat_value *value)
{
    mat_listen();
    mat_t *file = Mat_Open(path, MAT_ACC_RDONLY);
    matvar_t *found = file ? find_last(file, route->names[0]) : NULL;
    bool numeric = found && found->class_type == MAT_C_DOUBLE;
    errno = 0;
    bool failed = !found || (numeric && Mat_VarReadDataAll(file, found) != 0) || mat_complaint();
    /* Not every version of matio has a code for this. */
    if (failed && errno == ENOMEM)
        fail("%s:%s: out of memory", path, route->names[0]);
    if (failed)
        return mat_complaint() ? mat_complaint() : "matio cannot read it";
    Mat_Close(file);
    (void)snprintf(value->class_name, sizeof value->class_name, "%s",
                   numeric                           ? "double"
                   : found->class_type == MAT_C_CHAR ? "char"
                                                     : "sparse");
    if (numeric)
        value->tensor = adopt(ctx, path, route, found);
    else
        Mat_VarFree(found);
    return NULL;
}

const mat_reader mat_version_4 = {list_matrices, find_matrix};
