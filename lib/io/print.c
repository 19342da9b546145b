/* Printing for people. A tensor is shown as a list of matrices, however many modes it has. */
#include "base/arithmetic.h"
#include "base/error.h"
#include "base/scalar.h"
#include "io/flush.h"
#include "io/number.h"
#include "iter/check.h"

#include <math.h>
#include <weft/print.h>

enum {
    MOST_IN_FULL = 256, /* elements */
    EDGE = 3,           /* the rows, columns or matrices shown at each end of more */
    DIGITS = 6,
    OPAQUE_BYTES = 16
};

typedef struct printer {
    weft_iter a;
    const int64_t *offsets;
    FILE *stream; /* NULL while the elements are measured */
    int64_t rows, columns, matrices, row_stride, column_stride;
    bool abbreviated;
    int width;
} printer;

static bool is_gap(const printer *out, int64_t i, int64_t count)
{
    return out->abbreviated && i == EDGE && count > 2 * EDGE + 1;
}

/* What is shown after item `i`, which may be the gap. */
static int64_t next_shown(const printer *out, int64_t i, int64_t count)
{
    return is_gap(out, i, count) ? count - EDGE : i + 1;
}

static int format_opaque(const unsigned char *bytes, size_t size, char *text)
{
    int length = 0;
    for (size_t i = 0; i < size && i < OPAQUE_BYTES; i++)
        length += snprintf(text + length, sizeof "00", "%02x", bytes[i]);
    return size > OPAQUE_BYTES ? length + snprintf(text + length, sizeof "..", "..") : length;
}

static int format_rounded(const weft_iter *a, const void *element, char *text)
{
    if (a->dtype == WEFT_OPAQUE)
        return format_opaque(element, a->element_size, text);
    weft_scalar value = weft_scalar_load(a->dtype, element);
    if (value.dtype == WEFT_F64)
        return weft_format_rounded(value.as.f64, DIGITS, text);
    if (value.dtype != WEFT_C128)
        return weft_format_element(a->dtype, element, 'i', text);
    int length = weft_format_rounded(value.as.c128[0], DIGITS, text);
    text[length++] = value.as.c128[1] < 0 ? '-' : '+';
    length += weft_format_rounded(fabs(value.as.c128[1]), DIGITS, text + length);
    return length + snprintf(text + length, sizeof "i", "i");
}

static void put(const printer *out, const char *text)
{
    if (out->stream)
        (void)fputs(text, out->stream);
}

static void print_row(printer *out, int64_t offset)
{
    for (int64_t column = 0; column < out->columns;
         column = next_shown(out, column, out->columns)) {
        if (is_gap(out, column, out->columns)) {
            put(out, "  ...");
            continue;
        }
        char text[WEFT_NUMBER_SIZE];
        int64_t bytes = (offset + column * out->column_stride) * weft_element_bytes(&out->a);
        int length = format_rounded(&out->a, (const char *)out->a.data + bytes, text);
        out->width = (int)weft_max(out->width, length);
        if (out->stream)
            (void)fprintf(out->stream, "  %*s", out->width, text);
    }
    put(out, "\n");
}

/* Prints the indices that select a matrix, and returns its offset. */
static int64_t print_heading(const printer *out, int64_t matrix)
{
    int64_t offset = 0;
    put(out, "(:, :");
    for (int mode = 2; mode < out->a.order; mode++) {
        int64_t index = matrix % out->a.extents[mode];
        matrix /= out->a.extents[mode];
        offset += index * out->a.strides[mode];
        if (out->stream)
            (void)fprintf(out->stream, ", %" PRId64,
                          index + (out->offsets ? out->offsets[mode] : 0));
    }
    put(out, ")\n");
    return offset;
}

static void print_matrices(printer *out)
{
    for (int64_t matrix = 0; matrix < out->matrices;
         matrix = next_shown(out, matrix, out->matrices)) {
        if (is_gap(out, matrix, out->matrices)) {
            put(out, "...\n");
            continue;
        }
        int64_t offset = out->a.order > 2 ? print_heading(out, matrix) : 0;
        for (int64_t row = 0; row < out->rows; row = next_shown(out, row, out->rows)) {
            if (is_gap(out, row, out->rows))
                put(out, "  ...\n");
            else
                print_row(out, offset + row * out->row_stride);
        }
    }
}

static void print_list(FILE *stream, const char *before, int count, const int64_t *values)
{
    (void)fprintf(stream, "%s{", before);
    for (int i = 0; i < count; i++)
        (void)fprintf(stream, "%s%" PRId64, i ? ", " : "", values[i]);
    (void)fputc('}', stream);
}

static void print_title(const printer *out, FILE *stream)
{
    bool shifted = false;
    for (int mode = 0; out->offsets && mode < out->a.order; mode++)
        shifted |= out->offsets[mode] != 0;
    (void)fputs(weft_dtype_name(out->a.dtype), stream);
    print_list(stream, " ", out->a.order, out->a.extents);
    if (shifted)
        print_list(stream, " from ", out->a.order, out->offsets);
    (void)fputc('\n', stream);
}

static weft_status print(weft_iter a, const int64_t *offsets, FILE *stream)
{
    WEFT_TRY(weft_check_input("print", "A", &a));
    WEFT_TRY(weft_require("print", "the stream", stream));
    int64_t size = weft_count_elements(&a);
    printer out = {
        .a = a, .offsets = offsets, .rows = 1, .columns = 1, .abbreviated = size > MOST_IN_FULL};
    if (a.order > 1) {
        out.rows = a.extents[0];
        out.row_stride = a.strides[0];
    }
    if (a.order > 0) {
        out.columns = a.extents[a.order > 1];
        out.column_stride = a.strides[a.order > 1];
    }
    out.matrices = size ? size / (out.rows * out.columns) : 0;
    print_title(&out, stream);
    print_matrices(&out);
    out.stream = stream;
    print_matrices(&out);
    return weft_flush("print", stream);
}

weft_status weft_iter_print(weft_iter a, FILE *stream)
{
    return print(a, NULL, stream);
}

weft_status weft_print(const weft_tensor *a, FILE *stream)
{
    WEFT_TRY(weft_require("print", "A", a));
    return print(weft_tensor_iter(a), weft_tensor_offsets(a), stream);
}
