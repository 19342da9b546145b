/* The Tensor Toolbox's text: a keyword, the order, the extents, and the values in index order. */
#include "base/arithmetic.h"
#include "base/error.h"
#include "io/codecs.h"
#include "io/notation.h"

typedef struct heading {
    bool matrix;
    weft_dtype dtype; /* 0 if the file does not say */
    int order;
    int64_t extents[WEFT_MAX_ORDER];
    int64_t count;
} heading;

static bool next_word(weft_cursor *cursor)
{
    while (!weft_next_field(cursor))
        if (!weft_next_line(cursor))
            return false;
    return true;
}

static weft_dtype dtype_named(weft_span name)
{
    for (int dtype = WEFT_BOOL; dtype <= WEFT_C128; dtype++)
        if (weft_span_is(name, weft_dtype_name((weft_dtype)dtype)))
            return (weft_dtype)dtype;
    return 0;
}

static bool is_other_object(weft_span keyword)
{
    return weft_span_is(keyword, "sptensor") || weft_span_is(keyword, "ktensor");
}

static bool parse_count(weft_span field, int64_t *count)
{
    *count = 0;
    for (const char *next = field.begin; next < field.end; next++)
        if (!weft_is_digit(*next) || !weft_checked_multiply(*count, 10, count) ||
            !weft_checked_add(*count, *next - '0', count))
            return false;
    return !weft_span_is_empty(field);
}

/* A table may have the title "Matrix" too, but then no line with only the order follows. */
bool weft_tns_recognise(weft_cursor cursor)
{
    int64_t order, extents = 0;
    if (!next_word(&cursor) ||
        !(weft_span_is(cursor.field, "tensor") || weft_span_is(cursor.field, "matrix") ||
          is_other_object(cursor.field)))
        return false;
    if (!weft_next_line(&cursor) || !weft_next_field(&cursor) ||
        !parse_count(cursor.field, &order) || weft_next_field(&cursor))
        return false;
    for (weft_next_line(&cursor); weft_next_field(&cursor);)
        extents++;
    return extents == order || order == 0;
}

static weft_status read_keyword(weft_cursor *cursor, heading *head)
{
    if (!next_word(cursor))
        return WEFT_FAIL(WEFT_ERROR_FORMAT, "the file is empty");
    if (is_other_object(cursor->field))
        return WEFT_FAIL_AT(cursor, "is no dense tensor: export the result of full() instead");
    head->matrix = weft_span_is(cursor->field, "matrix");
    if (!head->matrix && !weft_span_is(cursor->field, "tensor"))
        return WEFT_FAIL_AT(cursor, "stands where a dense .tns file has the word 'tensor'; sparse "
                                    "lists of coordinates are not read");
    if (!weft_next_field(cursor))
        return WEFT_OK;
    head->dtype = dtype_named(cursor->field);
    if (!head->dtype || weft_next_field(cursor))
        return WEFT_FAIL_AT(cursor, "is no element type, such as float32");
    return WEFT_OK;
}

static weft_status read_order(weft_cursor *cursor, heading *head)
{
    int64_t order;
    if (!next_word(cursor))
        return WEFT_FAIL(WEFT_ERROR_FORMAT, "the file ends at line %" PRId64 ", before the order",
                         cursor->line);
    if (!parse_count(cursor->field, &order) || order > WEFT_MAX_ORDER)
        return WEFT_FAIL_AT(cursor, "is no order from 0 to %d", WEFT_MAX_ORDER);
    if (weft_next_field(cursor))
        return WEFT_FAIL_AT(cursor, "follows the order, which has a line of its own");
    head->order = (int)order;
    return WEFT_OK;
}

static weft_status read_extents(weft_cursor *cursor, heading *head)
{
    head->count = 1;
    if (head->order == 0)
        return WEFT_OK;
    weft_next_line(cursor);
    int64_t room = 1;
    for (int mode = 0; mode < head->order; mode++) {
        if (!weft_next_field(cursor))
            return WEFT_FAIL(WEFT_ERROR_FORMAT,
                             "line %" PRId64
                             ", column %d: an extent is missing, as the order is %d",
                             cursor->line, mode + 1, head->order);
        if (!parse_count(cursor->field, &head->extents[mode]))
            return WEFT_FAIL_AT(cursor, "is no extent");
        if (!weft_checked_multiply(room, weft_max(head->extents[mode], 1), &room))
            return WEFT_FAIL_AT(cursor, "brings the size over 2^63");
        head->count *= head->extents[mode];
    }
    if (weft_next_field(cursor))
        return WEFT_FAIL_AT(cursor, "is an extent too many, as the order is %d", head->order);
    return WEFT_OK;
}

static weft_status survey(weft_cursor cursor, int64_t promised, weft_notation *notation)
{
    int64_t count = 0;
    for (; next_word(&cursor); count++) {
        WEFT_TRY(weft_notation_observe(notation, &cursor));
        if (count == promised)
            return WEFT_FAIL_AT(&cursor, "is a value too many: the extents call for %" PRId64,
                                promised);
    }
    if (count < promised)
        return WEFT_FAIL(WEFT_ERROR_FORMAT,
                         "line %" PRId64 ": the file ends after %" PRId64 " of %" PRId64 " values",
                         cursor.line, count, promised);
    weft_notation_settle(notation, ' ');
    return WEFT_OK;
}

/* Under the same keyword, pyttb lists a matrix by rows and the MATLAB toolbox by columns. */
static weft_status check_listing(const heading *head, char matrix_order)
{
    int long_modes = 0;
    for (int mode = 0; mode < head->order; mode++)
        long_modes += head->extents[mode] > 1;
    if (head->matrix && long_modes > 1 && !matrix_order)
        return WEFT_FAIL(
            WEFT_ERROR_FORMAT,
            "line 1, column 1: 'matrix' is ambiguous: set the option 'matrix-order' to "
            "C if pyttb wrote it, by rows, or to F if MATLAB did, by columns");
    return WEFT_OK;
}

weft_status weft_tns_read(weft_reading *reading, weft_cursor cursor)
{
    const weft_text_options *options = &reading->options;
    heading head = {0};
    weft_notation notation = weft_notation_start(options->decimal);
    WEFT_TRY(read_keyword(&cursor, &head));
    WEFT_TRY(read_order(&cursor, &head));
    WEFT_TRY(read_extents(&cursor, &head));
    WEFT_TRY(survey(cursor, head.count, &notation));
    WEFT_TRY(check_listing(&head, options->matrix_order));

    weft_dtype chosen = options->dtype ? options->dtype : head.dtype;
    weft_dtype dtype = weft_notation_dtype(&notation, chosen);
    WEFT_TRY(weft_reading_allocate(reading, dtype, head.order, head.extents,
                                   head.matrix && options->matrix_order == 'C', true));
    for (char *element = reading->tensor->data; next_word(&cursor);
         element += weft_dtype_size(dtype))
        WEFT_TRY(weft_notation_convert(&notation, &cursor, chosen, element));
    return WEFT_OK;
}
