/* Chooses the reader for a file, and makes a tensor of what that finds or says why it is none. */
#include "mat.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static bool starts_with(const char *header, const char *text)
{
    return memcmp(header, text, strlen(text)) == 0;
}

/* A header ends with the version and the letters MI, as two numbers in the writer's byte order.
 * Version 4 has no header. */
static const char *choose_reader(const char *path, const mat_reader **reader)
{
    char header[MAT_HEADER_SIZE] = "";
    const char *end = header + MAT_HEADER_SIZE - 4;
    *reader = &mat_version_4;
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return strerror(errno);
    size_t length = fread(header, 1, sizeof header, stream);
    const char *problem = ferror(stream) ? strerror(errno) : length ? NULL : "the file is empty";
    (void)fclose(stream);
    if (problem)
        return problem;
    if (header[0] == '#' || starts_with(header, "Octave-") || starts_with(header, "\211HDF"))
        return "the file is in a format of Octave's own: write it with save -v7";
    if (memcmp(end, "\0\1IM", 4) == 0 || memcmp(end, "\1\0MI", 4) == 0)
        *reader = &mat_version_5;
    else if (memcmp(end, "\0\2IM", 4) == 0 || memcmp(end, "\2\0MI", 4) == 0)
        *reader = &mat_version_73;
    else if (starts_with(header, "MATLAB ") && length < sizeof header)
        return MAT_CUT_SHORT;
    return (*reader)->list ? NULL
                           : "the file is of version 7.3, and this weft was built without HDF5: "
                             "install the package libhdf5-dev and build it again";
}

static const char *list_variables(const char *path, name_list *list)
{
    const mat_reader *reader;
    const char *problem = choose_reader(path, &reader);
    return problem ? problem : reader->list(path, list);
}

static mat_value find(const weft_context *ctx, const char *path, const name_list *route)
{
    const mat_reader *reader;
    mat_value value = {0};
    const char *problem = choose_reader(path, &reader);
    if (!problem)
        problem = reader->find(ctx, path, route, &value);
    if (problem)
        fail("%s:%s is damaged: %s", path, route->names[0], problem);
    return value;
}

static const char *advice_for(const mat_value *value)
{
    static const struct {
        const char *class_name, *advice;
    } kinds[] = {
        {"sparse", "is sparse: save full() of it"},
        {"char", "is text"},
        {"string", "is text"},
        {"cell", "is a cell array: save its arrays as variables of their own"},
        {"function_handle", "is a function handle"},
        {"table", "is a table: save table2array() of it"},
        {"timetable", "is a timetable: save table2array() of it"},
        {"", "is no array of numbers"},
    };
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (strcmp(value->class_name, kinds[i].class_name) == 0)
            return kinds[i].advice;
    if (value->is_object)
        return format_text("is an object of class %s: save double() of it", value->class_name);
    return value->is_array ? "is an array of structs: save the field that you need as a variable"
           : value->tensor ? "is an array, which has no fields"
                           : "is a struct without fields";
}

static _Noreturn void refuse(const char *path, const name_list *route, const mat_value *value)
{
    char *place = format_text("%s:%s", path, route->names[0]);
    for (size_t i = 1; i <= value->depth; i++) {
        char *longer = format_text("%s.%s", place, route->names[i]);
        free(place);
        place = longer;
    }
    if (value->fields.count == 0)
        fail("%s %s", place, advice_for(value));
    char *fields = name_list_join(&value->fields);
    if (value->depth + 1 < route->count)
        fail("%s has no field '%s', but: %s", place, route->names[value->depth + 1], fields);
    fail("%s is %s%s with the fields %s. Pick one, as in %s.%s", place,
         value->is_object ? "an object of class " : "a ", value->class_name, fields, place,
         value->fields.names[0]);
}

/* Only a plain array will do. In version 7.3 a field can be a link to its own struct, so following
 * a tensor within a tensor might never end. */
static weft_tensor *read_field(const weft_context *ctx, const char *path, const name_list *route,
                               const char *field)
{
    name_list longer = {0};
    for (size_t i = 0; i <= route->count; i++) {
        const char *name = i < route->count ? route->names[i] : field;
        name_list_add(&longer, name, strlen(name));
    }
    mat_value value = find(ctx, path, &longer);
    if (!value.tensor)
        fail("%s:%s is damaged: the tensor's %s is no array of numbers", path, route->names[0],
             field);
    name_list_free(&value.fields);
    name_list_free(&longer);
    return value.tensor;
}

/* A tensor of the Tensor Toolbox. Its field `size` has what `data` cannot show: an order of 1, and
 * extents of 1 at the end. */
static weft_tensor *read_toolbox_tensor(const weft_context *ctx, const char *path,
                                        const name_list *route)
{
    weft_tensor *data = read_field(ctx, path, route, "data");
    weft_tensor *size = read_field(ctx, path, route, "size");
    int64_t order = weft_tensor_size(size), extents[WEFT_MAX_ORDER];
    if (order > WEFT_MAX_ORDER)
        fail("%s:%s has more than %d modes", path, route->names[0], WEFT_MAX_ORDER);
    weft_iter given = weft_tensor_iter(size), whole = given;
    whole.data = extents;
    whole.dtype = WEFT_I64;
    if (order > 0 && (weft_iter_copy(ctx, given, whole) != WEFT_OK ||
                      weft_reshape(ctx, data, (int)order, extents) != WEFT_OK))
        fail("%s:%s is damaged: the tensor's size does not match its data", path, route->names[0]);
    weft_tensor_free(size);
    return data;
}

static weft_tensor *read_route(const weft_context *ctx, const char *path, const name_list *route)
{
    mat_value value = find(ctx, path, route);
    bool from_toolbox = strcmp(value.class_name, "tensor") == 0 &&
                        name_list_has(&value.fields, "data") &&
                        name_list_has(&value.fields, "size");
    if (value.depth + 1 < route->count || !(value.tensor || from_toolbox))
        refuse(path, route, &value);
    name_list_free(&value.fields);
    return value.tensor ? value.tensor : read_toolbox_tensor(ctx, path, route);
}

static weft_tensor *read_variable(const weft_context *ctx, const char *path, const char *name,
                                  const char *fields)
{
    name_list route = {0};
    name_list_add(&route, name, strlen(name));
    for (const char *dot = fields; *dot; dot += 1 + strcspn(dot + 1, "."))
        name_list_add(&route, dot + 1, strcspn(dot + 1, "."));
    weft_tensor *tensor = read_route(ctx, path, &route);
    name_list_free(&route);
    return tensor;
}

const archive_format mat_format = {".mat",         "libmatio-dev", true,
                                   list_variables, read_variable,  mat_write};
const archive_format mat73_format = {".mat",         "libmatio-dev", true,
                                     list_variables, read_variable,  mat_write_73};
