#include "base/arithmetic.h"
#include "base/error.h"
#include "io/table.h"

bool weft_next_row(weft_cursor *cursor, int64_t skipped, weft_row *row)
{
    if (!weft_next_line(cursor))
        return false;
    bool labelled = false;
    while (cursor->column < skipped && weft_next_field(cursor))
        labelled |= !weft_span_is_empty(cursor->field);
    *row = (weft_row){.start = *cursor};
    while (weft_next_field(cursor)) {
        weft_numeral numeral;
        weft_field_kind kind = weft_scan_field(cursor->field, &numeral);
        row->fields++;
        row->kinds[kind]++;
        if (kind == WEFT_FIELD_EMPTY)
            continue;
        if (!row->first) {
            row->first = cursor->column;
            row->begins_with_word = kind == WEFT_FIELD_WORD;
        }
        row->last = cursor->column;
    }
    row->labelled = labelled || weft_has_unseen_fields(*cursor);
    return true;
}

static bool holds_values(const weft_row *row)
{
    return row->kinds[WEFT_FIELD_NUMBER] > 0 &&
           row->kinds[WEFT_FIELD_WORD] + row->kinds[WEFT_FIELD_DAMAGED] == 0;
}

static bool holds_names(const weft_row *row)
{
    return row->kinds[WEFT_FIELD_WORD] > 0 && row->kinds[WEFT_FIELD_NUMBER] == 0;
}

/* A line such as "Run 3 of 5" or "Year,2024", which cannot be a row with one bad value. `width` is
 * that of the numbers below. */
static bool is_title(const weft_row *row, int64_t width)
{
    int64_t words = row->kinds[WEFT_FIELD_WORD], numbers = row->kinds[WEFT_FIELD_NUMBER];
    if (words == 0 && row->kinds[WEFT_FIELD_MISSING] > 0)
        return false;
    if (row->start.separator == ' ' && words >= 2 && words >= numbers)
        return true;
    return (row->begins_with_word || numbers == 0) && row->last - row->first + 1 < width;
}

static weft_status refuse_row(const weft_row *row)
{
    weft_cursor cursor = row->start;
    weft_numeral numeral;
    weft_status status = WEFT_OK;
    while (status == WEFT_OK && weft_next_field(&cursor))
        if (!weft_span_is_empty(cursor.field))
            status = weft_expect_numeral(&cursor, &numeral);
    return WEFT_FAIL(WEFT_ERROR_FORMAT,
                     "%s (to pass over a header or labels, set the option 'skip-rows' or "
                     "'skip-columns', or for labels at the right 'columns')",
                     weft_last_error());
}

/* A doubtful line is harmless if a line of names comes between it and the numbers. */
static weft_status find_header(weft_cursor cursor, int64_t width, weft_table *table)
{
    weft_row row, doubtful = {.fields = 0};
    while (weft_next_row(&cursor, table->skipped, &row) &&
           row.start.line != table->top.start.line) {
        if (!row.first)
            continue;
        if (holds_names(&row) && row.kinds[WEFT_FIELD_WORD] >= width)
            doubtful.fields = 0;
        else if (!doubtful.fields && !holds_names(&row) && !is_title(&row, width))
            doubtful = row;
        if (row.last - row.first >= table->header.last - table->header.first ||
            table->header.last - table->header.first >= width)
            table->header = row;
    }
    return doubtful.fields ? refuse_row(&doubtful) : WEFT_OK;
}

static weft_status refuse_table(weft_cursor cursor, weft_table *table)
{
    WEFT_TRY(find_header(cursor, 0, table));
    return WEFT_FAIL(WEFT_ERROR_FORMAT, "the file holds no numbers");
}

/* A spreadsheet leaves rows of bare separators above a table, and pandas writes a row of NaN in the
 * same way. Such a row is within the table if it has a label or comes after the header, which may
 * be among the lines that the caller skips. */
static weft_status check_first_row(int64_t skipped_lines, const weft_table *table)
{
    weft_cursor cursor = table->top.start, empty = {.line = 0};
    cursor.next_line = cursor.text;
    cursor.line = 0;
    bool below_header = false;
    weft_row row;
    while (weft_next_row(&cursor, table->skipped, &row) &&
           row.start.line != table->top.start.line) {
        if (row.first || cursor.line <= skipped_lines || (!below_header && !row.labelled))
            empty.line = 0;
        else if (!empty.line && cursor.column >= table->top.last)
            empty = cursor;
        below_header |= row.last >= table->top.last;
    }
    if (!empty.line)
        return WEFT_OK;
    empty.column = table->top.first;
    empty.field.end = empty.field.begin;
    return WEFT_FAIL_AT(&empty, "all of the row's values are missing: write nan, or set the option "
                                "'skip-rows' if it is no row of the table");
}

weft_status weft_table_locate(weft_cursor cursor, const weft_text_options *options,
                              weft_table *table)
{
    int64_t skipped = options->skip_columns;
    *table = (weft_table){.skipped = skipped};
    weft_row row;
    for (weft_cursor search = cursor; !holds_values(&table->top);) {
        if (!weft_next_row(&search, skipped, &row))
            return refuse_table(cursor, table);
        if (holds_values(&row))
            table->top = row;
    }
    table->first = table->top.first;
    table->last = table->top.last;
    WEFT_TRY(find_header(cursor, table->last - table->first + 1, table));
    WEFT_TRY(check_first_row(options->skip_rows, table));

    /* A column that has a name must have values. Names between spaces cannot be counted. */
    if (table->header.first && cursor.separator != ' ') {
        table->first = weft_min(table->first, table->header.first);
        table->last = weft_max(table->last, table->header.last);
    }
    return WEFT_OK;
}
