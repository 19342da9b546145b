/* The MATLAB writer. Its literals are all doubles, which a function then gives their class. */
#include "base/dtype.h"
#include "base/scalar.h"
#include "io/flush.h"
#include "io/number.h"
#include "iter/check.h"

#include <weft/print.h>

enum { LINE_WIDTH = 100, LONGEST_NAME = 63 };

static const char operation[] = "write_matlab";

/* What one array of literals holds of each element. No literal spells a complex number with an
 * infinite part, or an integer past 2^53, so those are put together from two arrays. */
typedef enum part { WHOLE, IMAGINARY, HIGH_HALF, LOW_HALF } part;

typedef struct writer {
    weft_iter a;
    FILE *stream;
    size_t column;
} writer;

static void put(writer *out, const char *text)
{
    (void)fputs(text, out->stream);
    out->column += strlen(text);
}

/* Writes a space, at which a long line is continued, and then the text. */
static void put_spaced(writer *out, const char *text)
{
    if (out->column + strlen(text) >= LINE_WIDTH) {
        put(out, " ...\n");
        out->column = 0;
        put(out, "   ");
    }
    put(out, " ");
    put(out, text);
}

static weft_scalar load(const weft_iter *a, int64_t offset)
{
    return weft_scalar_load(a->dtype, (const char *)a->data + offset * weft_element_bytes(a));
}

static void format_part(const weft_iter *a, int64_t offset, part which, char *text)
{
    weft_scalar value = load(a, offset);
    if (value.dtype == WEFT_F64 || value.dtype == WEFT_C128) {
        bool single = a->dtype == WEFT_F32 || a->dtype == WEFT_C64;
        weft_format_real(value.as.c128[which == IMAGINARY], single, text);
        return;
    }
    int64_t number = value.as.i64, low = (int64_t)(value.as.u64 & UINT32_MAX);
    if (which == LOW_HALF)
        number = low;
    else if (which == HIGH_HALF && value.dtype == WEFT_U64)
        number = (int64_t)(value.as.u64 >> 32);
    else if (which == HIGH_HALF)
        number = (number - low) / (INT64_C(1) << 32);
    (void)snprintf(text, WEFT_NUMBER_SIZE, "%" PRId64, number);
}

static void write_matrix(writer *out, part which, int64_t offset)
{
    const weft_iter *a = &out->a;
    int64_t rows = a->order > 0 ? a->extents[0] : 1, columns = a->order > 1 ? a->extents[1] : 1;
    put(out, "[");
    for (int64_t row = 0; row < rows && !ferror(out->stream); row++) {
        if (row > 0)
            put(out, " ;");
        for (int64_t column = 0; column < columns; column++) {
            char text[WEFT_NUMBER_SIZE];
            int64_t within =
                (row ? row * a->strides[0] : 0) + (column ? column * a->strides[1] : 0);
            format_part(a, offset + within, which, text);
            put_spaced(out, text);
        }
    }
    put(out, " ]");
}

/* Modes of extent 1 need no `cat`, which keeps high orders within MATLAB's limit on nesting. */
static void write_modes(writer *out, part which, int order, int64_t offset)
{
    while (order > 2 && out->a.extents[order - 1] == 1)
        order--;
    if (order <= 2) {
        write_matrix(out, which, offset);
        return;
    }
    char text[WEFT_NUMBER_SIZE];
    (void)snprintf(text, sizeof text, "cat(%d", order);
    put(out, text);
    for (int64_t i = 0; i < out->a.extents[order - 1]; i++) {
        put(out, ",");
        put_spaced(out, "");
        write_modes(out, which, order - 1, offset + i * out->a.strides[order - 1]);
    }
    put(out, ")");
}

static void write_empty(writer *out)
{
    put(out, "zeros(");
    for (int mode = 0; mode < out->a.order; mode++) {
        char text[WEFT_NUMBER_SIZE];
        (void)snprintf(text, sizeof text, "%s%" PRId64, mode ? ", " : "", out->a.extents[mode]);
        put(out, text);
    }
    put(out, out->a.order == 1 ? ", 1)" : ")");
}

/* The function that converts doubles to the class of the elements, or "" for double. */
static const char *class_of(weft_dtype dtype)
{
    if (dtype == WEFT_BOOL)
        return "logical";
    if (dtype == WEFT_F32 || dtype == WEFT_C64)
        return "single";
    return dtype == WEFT_F64 || dtype == WEFT_C128 ? "" : weft_dtype_name(dtype);
}

static void write_array(writer *out, part which)
{
    const char *conversion = class_of(out->a.dtype);
    put(out, conversion);
    put(out, *conversion ? "(" : "");
    if (weft_count_elements(&out->a) == 0)
        write_empty(out);
    else
        write_modes(out, which, out->a.order, 0);
    put(out, *conversion ? ")" : "");
}

/* Whether doubles hold all the 64-bit integers in the first `order` modes. */
static bool fits_doubles(const weft_iter *a, int order, int64_t offset)
{
    const int64_t most = INT64_C(1) << 53;
    if (order == 0) {
        weft_scalar value = load(a, offset);
        return value.as.i64 <= most && value.as.i64 >= (value.dtype == WEFT_U64 ? 0 : -most);
    }
    for (int64_t i = 0; i < a->extents[order - 1]; i++)
        if (!fits_doubles(a, order - 1, offset + i * a->strides[order - 1]))
            return false;
    return true;
}

static void write_value(writer *out)
{
    const weft_iter *a = &out->a;
    bool wide = (a->dtype == WEFT_I64 || a->dtype == WEFT_U64) && weft_count_elements(a) > 0;
    if (weft_dtype_kind(a->dtype) == WEFT_KIND_COMPLEX) {
        put(out, "complex(");
        write_array(out, WHOLE);
        put(out, ", ");
        write_array(out, IMAGINARY);
        put(out, ")");
    } else if (wide && !fits_doubles(a, a->order, 0)) {
        write_array(out, HIGH_HALF);
        put(out, " * ");
        put(out, class_of(a->dtype));
        put(out, "(4294967296) + ");
        write_array(out, LOW_HALF);
    } else {
        write_array(out, WHOLE);
    }
}

/* `words` begins and ends with a space. */
static bool is_among(const char *name, const char *words)
{
    char word[LONGEST_NAME + sizeof "  "];
    (void)snprintf(word, sizeof word, " %s ", name);
    return strstr(words, word) != NULL;
}

/* The characters are spelled out because isalpha follows the locale. */
static weft_status check_name(const char *name)
{
    static const char characters[] =
        "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    static const char keywords[] =
        " break case catch classdef continue do else elseif end end_try_catch end_unwind_protect"
        " endarguments endclassdef endenumeration endevents endfor endfunction endif endmethods"
        " endparfor endproperties endspmd endswitch endwhile for function global if otherwise"
        " parfor persistent return spmd switch try until unwind_protect unwind_protect_cleanup"
        " while ";
    static const char functions[] = " cat complex inf int8 int16 int32 int64 logical nan single"
                                    " uint8 uint16 uint32 uint64 zeros ";
    WEFT_TRY(weft_require(operation, "the name", name));
    size_t length = strlen(name);
    const char *fault = NULL;
    if (length == 0 || length > LONGEST_NAME || strspn(name, characters) < length ||
        strspn(name, "0123456789_") > 0)
        fault = "is no identifier: a letter, then up to 62 letters, digits or underscores";
    else if (is_among(name, keywords))
        fault = "is a keyword of MATLAB or Octave";
    else if (is_among(name, functions))
        fault = "would hide a function that the statements call";
    return fault ? WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: the name \"%s\" %s", operation, name, fault)
                 : WEFT_OK;
}

weft_status weft_iter_write_matlab(weft_iter a, const char *name, FILE *stream)
{
    WEFT_TRY(weft_check_input(operation, "A", &a));
    if (a.dtype == WEFT_OPAQUE)
        return WEFT_FAIL(WEFT_ERROR_TYPE, "%s: A is opaque, but numbers are needed", operation);
    WEFT_TRY(check_name(name));
    WEFT_TRY(weft_require(operation, "the stream", stream));
    writer out = {a, stream, 0};
    put(&out, name);
    put(&out, " = ");
    write_value(&out);
    put(&out, ";\n");
    return weft_flush(operation, stream);
}

weft_status weft_write_matlab(const weft_tensor *a, const char *name, FILE *stream)
{
    WEFT_TRY(weft_require(operation, "A", a));
    return weft_iter_write_matlab(weft_tensor_iter(a), name, stream);
}
