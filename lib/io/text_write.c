#include "base/dtype.h"
#include "base/error.h"
#include "io/codecs.h"
#include "io/number.h"
#include "io/stream.h"
#include "io/walk.h"
#include "iter/check.h"

#include <string.h>

/* With `pointed`, 2 is written as 2.0. Nobody then takes a table of floats for one of integers, or
 * a first row 0.0,1.0,2.0 for numbered columns. */
static weft_status write_values(weft_walk *walk, int64_t per_line, char separator, bool pointed,
                                FILE *stream)
{
    const char *data = walk->iter.data;
    int64_t count = weft_count_elements(&walk->iter), width = weft_element_bytes(&walk->iter);
    for (int64_t i = 1; i <= count; i++) {
        char text[WEFT_NUMBER_SIZE + sizeof ".0"];
        size_t length = (size_t)weft_format_element(walk->iter.dtype,
                                                    data + weft_walk_next(walk) * width, 'j', text);
        if (pointed && strspn(text, "-0123456789") == length) {
            text[length++] = '.';
            text[length++] = '0';
        }
        text[length++] = (char)(i % per_line == 0 ? '\n' : separator);
        WEFT_TRY(weft_stream_write(stream, text, length));
    }
    return WEFT_OK;
}

/* The Tensor Toolbox and pyttb read only the first word of the first line, which leaves room for
 * the type. */
weft_status weft_tns_write(weft_iter a, FILE *stream)
{
    bool typed = a.dtype != WEFT_F64;
    fprintf(stream, "tensor%s%s\n%d\n", typed ? " " : "", typed ? weft_dtype_name(a.dtype) : "",
            a.order);
    for (int mode = 0; mode < a.order; mode++)
        fprintf(stream, "%s%" PRId64, mode ? " " : "", a.extents[mode]);
    WEFT_TRY(weft_stream_write(stream, "\n", 1));
    return write_values(&(weft_walk){.iter = a}, 1, '\n', false, stream);
}

weft_status weft_table_write(weft_iter a, char separator, FILE *stream)
{
    if (a.order > 2)
        return WEFT_FAIL(
            WEFT_ERROR_SHAPE,
            "a table holds a vector or a matrix, but the order is %d: use .npy or .tns", a.order);
    if (weft_count_elements(&a) == 0)
        return WEFT_FAIL(WEFT_ERROR_SHAPE, "a table cannot hold an empty tensor: use .npy or .tns");
    return write_values(&(weft_walk){.iter = a, .last_order = true},
                        a.order == 2 ? a.extents[1] : 1, separator,
                        weft_dtype_kind(a.dtype) == WEFT_KIND_REAL, stream);
}
