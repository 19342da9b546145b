/* Version 5, which is what save -v6 and -v7 write. Every variable begins with its class and name,
 * and has a known length, so it can be listed and passed over whatever it holds. */
#include "elements.h"

#include <stdlib.h>
#include <string.h>

enum { CLASS_STRUCT = 2, CLASS_OBJECT = 3, CLASS_DOUBLE = 6, CLASS_UINT8 = 9, CLASS_OPAQUE = 17 };
enum { FLAG_LOGICAL = 0x200, FLAG_COMPLEX = 0x800 };
enum { NAME_SIZE = 4096, PIECE = 1 << 13 };

/* What comes before the content of a variable or field. */
typedef struct heading {
    unsigned class_code;
    bool is_logical, is_complex;
    int order;
    int64_t extents[WEFT_MAX_ORDER];
    uint64_t count; /* of elements, or UINT64_MAX if that overflows */
    char name[NAME_SIZE];
} heading;

static void read_text(mat_stream *stream, char *text, size_t room)
{
    mat_tag tag = mat_read_tag(stream);
    size_t length = tag.length < room ? tag.length : room - 1;
    mat_read_numbers(stream, text, length, 1);
    text[length] = '\0';
    mat_skip_to(stream, tag.end);
}

static uint32_t read_first_word(mat_stream *stream)
{
    uint32_t word;
    mat_tag tag = mat_read_tag(stream);
    if (tag.length < sizeof word)
        mat_stream_refuse(stream, "a variable has a malformed heading");
    mat_read_numbers(stream, &word, 1, sizeof word);
    mat_skip_to(stream, tag.end);
    return word;
}

static void read_extents(mat_stream *stream, heading *head)
{
    mat_tag tag = mat_read_tag(stream);
    head->order = (int)(tag.length / sizeof(uint32_t));
    for (int mode = 0; mode < head->order && mode < WEFT_MAX_ORDER; mode++) {
        uint32_t extent;
        mat_read_numbers(stream, &extent, 1, sizeof extent);
        head->extents[mode] = extent;
        if (__builtin_mul_overflow(head->count, extent, &head->count))
            head->count = UINT64_MAX;
    }
    mat_skip_to(stream, tag.end);
}

/* Strings, tables and the other objects of classdef are opaque, and have no extents here. */
static void read_heading(mat_stream *stream, heading *head)
{
    uint32_t flags = read_first_word(stream);
    head->class_code = flags & UINT8_MAX;
    head->is_logical = flags & FLAG_LOGICAL;
    head->is_complex = flags & FLAG_COMPLEX;
    head->order = 0;
    head->count = 1;
    if (head->class_code != CLASS_OPAQUE)
        read_extents(stream, head);
    read_text(stream, head->name, sizeof head->name);
}

/* The content of all opaque objects is in one last variable, which is bytes without a name. */
static const char *list_variables(const char *path, name_list *list)
{
    mat_stream stream;
    heading head;
    mat_stream_open(&stream, path);
    for (off_t next = MAT_HEADER_SIZE; mat_enter_variable(&stream, next); next = stream.end) {
        read_heading(&stream, &head);
        if (stream.problem)
            break;
        if (head.name[0])
            name_list_add(list, head.name, strlen(head.name));
        else if (head.class_code != CLASS_UINT8 || list->count == 0)
            list->extra = "a variable without a name";
    }
    return mat_stream_close(&stream);
}

/* Like MATLAB, this takes the last of several with one name. */
static void enter_named(mat_stream *stream, const char *name, heading *head)
{
    off_t found = 0;
    for (off_t next = MAT_HEADER_SIZE; mat_enter_variable(stream, next); next = stream->end) {
        read_heading(stream, head);
        if (!stream->problem && strcmp(head->name, name) == 0)
            found = next;
    }
    /* Damage further on has been reported with the list. */
    stream->problem = found ? NULL : "it cannot be found by its name";
    mat_enter_variable(stream, found);
    read_heading(stream, head);
}

static void read_class(mat_stream *stream, const heading *head, mat_value *value)
{
    static const char *const classes[] = {
        "",      "cell",  "struct", "",      "char",   "sparse", "double", "single",         "int8",
        "uint8", "int16", "uint16", "int32", "uint32", "int64",  "uint64", "function_handle"};
    const char *name =
        head->class_code < sizeof classes / sizeof *classes ? classes[head->class_code] : "";
    (void)snprintf(value->class_name, sizeof value->class_name, "%s",
                   head->is_logical && mat_class_dtype(name, false) ? "logical" : name);
    value->is_object = head->class_code == CLASS_OBJECT || head->class_code == CLASS_OPAQUE;
    /* An opaque object names its type system first, such as MCOS or java. */
    if (head->class_code == CLASS_OPAQUE)
        read_text(stream, value->class_name, sizeof value->class_name);
    if (value->is_object)
        read_text(stream, value->class_name, sizeof value->class_name);
}

static void read_field_names(mat_stream *stream, name_list *fields)
{
    char name[NAME_SIZE];
    uint32_t width = read_first_word(stream);
    mat_tag tag = mat_read_tag(stream);
    if (width > sizeof name)
        mat_stream_refuse(stream, "a struct has malformed names of fields");
    for (uint32_t i = 0; width && i < tag.length / width && !stream->problem; i++) {
        mat_read_numbers(stream, name, width, 1);
        name_list_add(fields, name, strnlen(name, width));
    }
    mat_skip_to(stream, tag.end);
}

/* The fields follow their names in order. One that was never set has no bytes, and is []. */
static void enter_field(mat_stream *stream, const name_list *fields, const char *name,
                        heading *head)
{
    for (size_t i = 0; strcmp(fields->names[i], name) != 0; i++)
        mat_skip_to(stream, mat_read_tag(stream).end);
    if (mat_read_tag(stream).length > 0)
        read_heading(stream, head);
    else
        *head = (heading){.class_code = CLASS_DOUBLE, .order = 2};
}

/* Gives the type in which the numbers are stored, which may be narrower than their class, or 0. */
static weft_dtype check_numbers(mat_stream *stream, mat_tag tag, uint64_t count)
{
    static const weft_dtype types[] = {
        [1] = WEFT_I8,  [2] = WEFT_U8,  [3] = WEFT_I16, [4] = WEFT_U16,  [5] = WEFT_I32,
        [6] = WEFT_U32, [7] = WEFT_F32, [9] = WEFT_F64, [12] = WEFT_I64, [13] = WEFT_U64};
    weft_dtype stored = tag.type < sizeof types / sizeof *types ? types[tag.type] : 0;
    if (!stored || tag.length / weft_dtype_size(stored) != count)
        mat_stream_refuse(stream, "its data does not match its type and extents");
    return stream->problem ? 0 : stored;
}

static void read_part(const weft_context *ctx, mat_stream *stream, weft_dtype stored,
                      weft_tensor *tensor, int part)
{
    int64_t strides[WEFT_MAX_ORDER], left = weft_tensor_size(tensor);
    weft_iter target = mat_part(tensor, part, strides);
    if (stored == weft_tensor_dtype(tensor)) {
        mat_read_numbers(stream, target.data, (size_t)left, weft_dtype_size(stored));
        return;
    }
    void *buffer = allocate(PIECE, weft_dtype_size(stored));
    int64_t step = target.dtype == weft_tensor_dtype(tensor) ? 1 : 2;
    for (char *next = target.data; left > 0 && !stream->problem;) {
        int64_t count = left < PIECE ? left : PIECE;
        mat_read_numbers(stream, buffer, (size_t)count, weft_dtype_size(stored));
        check(weft_iter_copy(ctx, (weft_iter){buffer, stored, 1, &count, (int64_t[]){1}, 0},
                             (weft_iter){next, target.dtype, 1, &count, &step, 0}));
        left -= count;
        next += left ? count * (int64_t)weft_tensor_element_size(tensor) : 0;
    }
    free(buffer);
}

static weft_tensor *read_array(const weft_context *ctx, const char *path, const name_list *route,
                               mat_stream *stream, const heading *head, weft_dtype dtype)
{
    if (head->count == 0 || head->order > WEFT_MAX_ORDER)
        return mat_create_tensor(ctx, path, route, dtype, head->order, head->extents);
    weft_tensor *tensor = NULL;
    for (int part = 0; part <= head->is_complex; part++) {
        mat_tag tag = mat_read_tag(stream);
        weft_dtype stored = check_numbers(stream, tag, head->count);
        if (!stored)
            break;
        if (!tensor)
            tensor = mat_create_tensor(ctx, path, route, dtype, head->order, head->extents);
        read_part(ctx, stream, stored, tensor, part);
        mat_skip_to(stream, tag.end);
    }
    return tensor;
}

static const char *find_value(const weft_context *ctx, const char *path, const name_list *route,
                              mat_value *value)
{
    mat_stream stream;
    heading head;
    mat_stream_open(&stream, path);
    if (stream.problem)
        return mat_stream_close(&stream);
    for (enter_named(&stream, route->names[0], &head);; value->depth++) {
        read_class(&stream, &head, value);
        bool has_fields = head.class_code == CLASS_STRUCT || head.class_code == CLASS_OBJECT;
        value->is_array = has_fields && head.count != 1;
        if (has_fields && !value->is_array)
            read_field_names(&stream, &value->fields);
        const char *field = mat_next_field(route, value);
        if (!field)
            break;
        enter_field(&stream, &value->fields, field, &head);
        name_list_free(&value->fields);
    }
    weft_dtype dtype = value->is_object ? 0 : mat_class_dtype(value->class_name, head.is_complex);
    if (dtype && !stream.problem) {
        value->tensor = read_array(ctx, path, route, &stream, &head, dtype);
        mat_verify_variable(&stream);
    }
    return mat_stream_close(&stream);
}

const mat_reader mat_version_5 = {list_variables, find_value};
