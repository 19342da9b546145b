/* Vectors and matrices as rows of text. The whole table is checked before memory is allocated. */
#include "base/error.h"
#include "io/codecs.h"
#include "io/notation.h"
#include "io/separator.h"
#include "io/table.h"

#include <string.h>

static weft_status missing_at(weft_cursor cursor, int64_t column, const char *problem)
{
    cursor.column = column;
    cursor.field.end = cursor.field.begin;
    return WEFT_FAIL_AT(&cursor, "%s", problem);
}

static weft_status ragged(const weft_table *table, const weft_cursor *cursor, const char *which)
{
    int64_t width = table->last - table->first + 1;
    weft_cursor top = table->top.start;
    if (cursor->column > table->skipped && cursor->column <= table->skipped + table->top.fields &&
        (cursor->column < table->first || cursor->column > table->last))
        return missing_at(top, cursor->column,
                          "the value is missing: write a number or nan, or set the option "
                          "'skip-rows' if this is a header");
    return WEFT_FAIL_AT(cursor, "%s: the table has %" PRId64 " column%s at line %" PRId64 "%s",
                        which, width, width == 1 ? "" : "s",
                        table->header.last > table->top.last ? table->header.start.line : top.line,
                        top.separator == ',' && width <= 2
                            ? " (for decimal commas, set the option 'decimal' to ',')"
                            : "");
}

/* Sets `filled` unless all of the line's fields, skipped ones too, are empty. */
static weft_status survey_row(const weft_table *table, weft_cursor *cursor, weft_notation *notation,
                              bool *filled)
{
    int64_t gap = 0;
    *filled = false;
    while (weft_next_field(cursor)) {
        bool inside = cursor->column >= table->first && cursor->column <= table->last;
        if (weft_span_is_empty(cursor->field) || cursor->column <= table->skipped) {
            gap = !gap && inside ? cursor->column : gap;
            *filled |= !weft_span_is_empty(cursor->field);
            continue;
        }
        *filled = true;
        WEFT_TRY(weft_notation_observe(notation, cursor));
        if (!inside)
            return ragged(table, cursor, "is a value too many");
    }
    *filled |= weft_has_unseen_fields(*cursor);
    if (*filled && gap)
        return missing_at(*cursor, gap, "the value is missing: write a number or nan");
    if (cursor->column < table->last && *filled) {
        cursor->column++;
        cursor->field.end = cursor->field.begin;
        return ragged(table, cursor, "the row ends early");
    }
    return WEFT_OK;
}

/* A row of bare separators is how a spreadsheet saves an empty line, but also how pandas saves a
 * row of NaN. So it may follow the numbers, but not interrupt them. */
static weft_status survey(const weft_table *table, weft_notation *notation, int64_t *rows)
{
    weft_cursor cursor = table->top.start, empty = {.line = 0};
    *rows = 0;
    do {
        bool filled;
        WEFT_TRY(survey_row(table, &cursor, notation, &filled));
        if (filled && empty.line)
            return missing_at(empty, table->first,
                              "all of the row's values are missing: write nan, or delete the line");
        if (!filled && !empty.line && cursor.column >= table->last)
            empty = cursor;
        *rows += filled;
    } while (weft_next_line(&cursor));
    weft_notation_settle(notation, cursor.separator);
    return WEFT_OK;
}

static weft_status fill(const weft_table *table, const weft_notation *notation, weft_dtype chosen,
                        weft_tensor *tensor)
{
    char *element = tensor->data;
    weft_cursor cursor = table->top.start;
    do {
        while (weft_next_field(&cursor)) {
            if (cursor.column <= table->skipped || weft_span_is_empty(cursor.field))
                continue;
            WEFT_TRY(weft_notation_convert(notation, &cursor, chosen, element));
            element += tensor->format.element_size;
        }
    } while (weft_next_line(&cursor));
    return WEFT_OK;
}

/* In Octave's own text, comments say what the numbers are. They form a table only if they are
 * those of one matrix: a range, a sparse matrix or two variables would be misread. */
static weft_status check_octave_text(const char *text)
{
    static const char type_line[] = "\n# type: ";
    const char *type = strstr(text, type_line);
    if (!type || !strstr(text, "# name: "))
        return WEFT_OK;
    type += strlen(type_line);
    weft_span name = {type, type + strcspn(type, "\n")};
    if ((weft_span_is(name, "matrix") || weft_span_is(name, "scalar")) &&
        !strstr(type, type_line) && !strstr(type, "\n# ndims: "))
        return WEFT_OK;
    return WEFT_FAIL(WEFT_ERROR_FORMAT,
                     "the file is Octave's text for something else than one real "
                     "matrix: write a .mat file with save -v7");
}

weft_status weft_table_read(weft_reading *reading, weft_cursor cursor)
{
    const weft_text_options *options = &reading->options;
    WEFT_TRY(check_octave_text(cursor.next_line));
    char declared = weft_take_declared_separator(&cursor);
    char given = (char)(options->separator ? options->separator : declared);
    cursor.separator = (char)(given ? given : weft_detect_separator(cursor, options->decimal));

    cursor.last_column = options->columns ? options->skip_columns + options->columns : 0;

    weft_table table;
    weft_notation notation = weft_notation_start(options->decimal);
    int64_t rows;
    WEFT_TRY(weft_table_locate(cursor, options, &table));
    WEFT_TRY(survey(&table, &notation, &rows));
    if (!given)
        WEFT_TRY(weft_table_check_doubts(&table, reading->format == WEFT_FILE_CSV));

    int64_t columns = table.last - table.first + 1;
    if (options->columns && columns != options->columns)
        return missing_at(table.top.start,
                          table.first > table.skipped + 1 ? table.skipped + 1 : table.last + 1,
                          "the value is missing: the table has fewer columns than were asked for");
    bool vector = !options->keep_matrix && (rows == 1 || columns == 1);
    int64_t extents[] = {vector ? rows * columns : rows, columns};
    WEFT_TRY(weft_reading_allocate(reading, weft_notation_dtype(&notation, options->dtype),
                                   vector ? 1 : 2, extents, true, true));
    return fill(&table, &notation, options->dtype, reading->tensor);
}
