/* Where the numbers of a table are, among its titles, headers and empty columns. */
#ifndef WEFT_IO_TABLE_H
#define WEFT_IO_TABLE_H

#include "io/numeral.h"

#include <weft/file.h>

/* A line, without the columns that the caller skips. */
typedef struct weft_row {
    weft_cursor start; /* before its first field */
    int64_t fields;
    int64_t first, last; /* the columns of its outermost fields that are not empty; 0 if none */
    int64_t kinds[WEFT_FIELD_KINDS];
    bool begins_with_word;
    bool labelled; /* a column that the caller skips is not empty */
} weft_row;

typedef struct weft_table {
    int64_t skipped;     /* columns */
    weft_row top;        /* the first row of numbers */
    weft_row header;     /* the line above that is likeliest to name the columns, or zeros */
    int64_t first, last; /* the columns that hold the numbers */
} weft_table;

/* Moves the cursor past the next line, and describes that. */
bool weft_next_row(weft_cursor *cursor, int64_t skipped, weft_row *row);

/* Fails if there are no numbers, or if a line above them may be a row of numbers that are damaged
 * or missing. */
weft_status weft_table_locate(weft_cursor cursor, const weft_text_options *options,
                              weft_table *table);

/* Fails if a sound table is likely to mean something else than it seems to. `named_csv` tells
 * whether the file's name promises commas between columns. */
weft_status weft_table_check_doubts(const weft_table *table, bool named_csv);

#endif
