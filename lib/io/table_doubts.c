/* Tables that parse, but that popular programs write with another meaning. */
#include "base/error.h"
#include "io/table.h"

#include <stdio.h>

static bool is_integer(weft_span field, int64_t value)
{
    char text[24];
    (void)snprintf(text, sizeof text, "%" PRId64, value);
    return weft_span_is(field, text);
}

static bool is_digits(weft_span field)
{
    const char *next = field.begin;
    while (next < field.end && weft_is_digit(*next))
        next++;
    return next == field.end && !weft_span_is_empty(field);
}

/* Moves to the next row that is not empty, and stops on its first field. */
static bool next_filled_row(const weft_table *table, weft_cursor *cursor)
{
    while (weft_next_line(cursor)) {
        while (cursor->column < table->first && weft_next_field(cursor))
            continue;
        if (cursor->column == table->first && !weft_span_is_empty(cursor->field))
            return true;
    }
    return false;
}

static weft_cursor first_value(const weft_table *table)
{
    weft_cursor cursor = table->top.start;
    while (cursor.column < table->first && weft_next_field(&cursor))
        continue;
    return cursor;
}

/* Lines like 1,5 are two integers or one number with a decimal comma. */
static weft_status check_lone_comma(const weft_table *table, bool named_csv)
{
    if (table->top.start.separator != ',' || table->top.fields != 2 || table->last != 2 ||
        table->first != 1 || table->header.fields >= 2)
        return WEFT_OK;
    bool suspect = !named_csv || table->header.fields == 1;
    weft_cursor cursor = first_value(table);
    do {
        weft_span whole = cursor.field;
        bool negative = *whole.begin == '-';
        whole.begin += negative;
        if (!weft_next_field(&cursor) || !is_digits(whole) || !is_digits(cursor.field) ||
            cursor.field.begin != whole.end + 1)
            return WEFT_OK;
        suspect |= (negative && weft_span_is(whole, "0")) ||
                   (*cursor.field.begin == '0' && !weft_span_is(cursor.field, "0"));
    } while (next_filled_row(table, &cursor));
    cursor = first_value(table);
    cursor.field = weft_span_trim(table->top.start.rest);
    return suspect
               ? WEFT_FAIL_AT(&cursor, "is ambiguous: set the option 'separator' to ',' for two "
                                       "columns, or 'decimal' to ',' for one")
               : WEFT_OK;
}

/* pandas and R number the rows in a column that has no name. */
static weft_status check_row_numbers(const weft_table *table)
{
    const weft_row *header = &table->header;
    bool unnamed = header->first == table->first + 1 && header->last == table->last;
    bool one_short = header->first == table->first && header->last == table->last - 1 &&
                     header->fields == table->top.fields - 1 && *header->start.rest.begin == '"';
    if (table->skipped || !header->first || !(unnamed || one_short))
        return WEFT_OK;
    weft_cursor cursor = first_value(table);
    int64_t number = is_integer(cursor.field, 1);
    do {
        if (!is_integer(cursor.field, number++))
            return WEFT_OK;
    } while (next_filled_row(table, &cursor));
    cursor = first_value(table);
    return WEFT_FAIL_AT(&cursor, "may be a row's number, as its column has no name: set the option "
                                 "'skip-columns' to 1 to drop it, or 'separator' to keep it");
}

/* pandas names the columns of a plain array 0, 1, 2, and writes every float with a point. */
static weft_status check_column_numbers(const weft_table *table)
{
    if (table->header.first || table->last == table->first)
        return WEFT_OK;
    weft_cursor cursor = first_value(table);
    for (int64_t number = 0; number <= table->last - table->first; number++) {
        if (!is_integer(cursor.field, number))
            return WEFT_OK;
        weft_next_field(&cursor);
    }
    bool more_rows = false;
    while (next_filled_row(table, &cursor)) {
        more_rows = true;
        do {
            weft_span magnitude = {cursor.field.begin + (*cursor.field.begin == '-'),
                                   cursor.field.end};
            if (is_digits(magnitude))
                return WEFT_OK;
        } while (weft_next_field(&cursor));
    }
    cursor = first_value(table);
    return more_rows
               ? WEFT_FAIL_AT(&cursor, "may begin a header that numbers the columns: set the "
                                       "option 'skip-rows' to drop it, or 'separator' to keep it")
               : WEFT_OK;
}

weft_status weft_table_check_doubts(const weft_table *table, bool named_csv)
{
    WEFT_TRY(check_lone_comma(table, named_csv));
    WEFT_TRY(check_row_numbers(table));
    return check_column_numbers(table);
}
