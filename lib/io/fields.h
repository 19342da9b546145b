/* Cuts decoded text into lines, and lines into fields. */
#ifndef WEFT_IO_FIELDS_H
#define WEFT_IO_FIELDS_H

#include <weft/types.h>

typedef struct weft_span {
    const char *begin, *end;
} weft_span;

/* A position in the text. A copy goes on from the same place. */
typedef struct weft_cursor {
    const char *text, *next_line;
    char separator;      /* ' ' stands for any run of spaces and tabs */
    weft_span rest;      /* of this line; `begin` is NULL after its last field */
    weft_span field;     /* without its quotes and the spaces around it */
    int64_t line;        /* from 1 */
    int64_t column;      /* the field's number in its line, from 1 */
    int64_t last_column; /* the fields after it are not seen; 0 for no limit */
} weft_cursor;

static inline bool weft_is_blank(char character)
{
    return character == ' ' || character == '\t';
}

/* Not isdigit, which depends on the locale. */
static inline bool weft_is_digit(char character)
{
    return character >= '0' && character <= '9';
}

static inline bool weft_span_is_empty(weft_span span)
{
    return span.begin == span.end;
}

weft_span weft_span_trim(weft_span span);

/* Whether the span begins with, or is, this lower-case word in any letter case. */
bool weft_span_starts(weft_span span, const char *word);
bool weft_span_is(weft_span span, const char *word);

/* Whether the span begins with a spreadsheet's error, such as #N/A or #DIV/0!. */
bool weft_span_is_error_cell(weft_span span);

/* A cursor before the first line that follows `skipped` lines. */
weft_cursor weft_cursor_start(const char *text, int64_t skipped);

/* Moves to the next line that is not spaces, a comment or a code fence. */
bool weft_next_line(weft_cursor *cursor);

bool weft_next_field(weft_cursor *cursor);

/* Whether a field after `last_column` has anything in it, once the cursor has stopped there. */
bool weft_has_unseen_fields(weft_cursor cursor);

/* Sets the message "line L, column C: 'FIELD' PROBLEM", without the field if that is empty. */
void weft_set_field_error(const weft_cursor *cursor, const char *format, ...)
    __attribute__((format(printf, 2, 3), cold));

#define WEFT_FAIL_AT(cursor, ...) (weft_set_field_error(cursor, __VA_ARGS__), WEFT_ERROR_FORMAT)

#endif
