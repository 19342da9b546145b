#include "io/fields.h"

#include "base/error.h"
#include "io/decode.h"

#include <stdarg.h>
#include <string.h>

enum { EXCERPT_LIMIT = 40 };

weft_span weft_span_trim(weft_span span)
{
    while (span.begin < span.end && weft_is_blank(*span.begin))
        span.begin++;
    while (span.begin < span.end && weft_is_blank(span.end[-1]))
        span.end--;
    return span;
}

bool weft_span_starts(weft_span span, const char *word)
{
    for (const char *next = span.begin; *word; next++, word++)
        if (next == span.end || (*next >= 'A' && *next <= 'Z' ? *next - 'A' + 'a' : *next) != *word)
            return false;
    return true;
}

bool weft_span_is(weft_span span, const char *word)
{
    return (size_t)(span.end - span.begin) == strlen(word) && weft_span_starts(span, word);
}

bool weft_span_is_error_cell(weft_span span)
{
    if (!weft_span_starts(span, "#"))
        return false;
    const char *next = span.begin + 1;
    while (next < span.end && ((*next >= 'A' && *next <= 'Z') || *next == '/' || *next == '0'))
        next++;
    weft_span name = {span.begin + 1, next};
    if (weft_span_is(name, "n/a") || weft_span_is(name, "nv"))
        return true;
    return !weft_span_is_empty(name) && next < span.end && (*next == '!' || *next == '?');
}

static bool is_remark(weft_span span)
{
    return weft_span_starts(span, "#") && !weft_span_is_error_cell(span);
}

static weft_span take_line(weft_cursor *cursor)
{
    weft_span line = {cursor->next_line, cursor->next_line + strcspn(cursor->next_line, "\n")};
    cursor->next_line = line.end + (*line.end == '\n');
    cursor->line++;
    return line;
}

weft_cursor weft_cursor_start(const char *text, int64_t skipped)
{
    weft_cursor cursor = {.text = text, .next_line = text, .separator = ' '};
    while (cursor.line < skipped && *cursor.next_line)
        take_line(&cursor);
    return cursor;
}

/* A remark after the values begins with a '#' that follows a space and is not in quotes. */
static weft_span without_remark(weft_span line)
{
    bool quoted = false;
    for (const char *next = line.begin; next < line.end; next++) {
        quoted ^= *next == '"';
        if (*next == '#' && !quoted && next > line.begin && next[-1] == ' ' &&
            is_remark((weft_span){next, line.end}))
            return (weft_span){line.begin, next};
    }
    return line;
}

bool weft_next_line(weft_cursor *cursor)
{
    while (*cursor->next_line) {
        weft_span line = take_line(cursor);
        weft_span content = weft_span_trim(line);
        /* A line of tabs can be a row of missing values. */
        bool blank =
            weft_span_is_empty(content) && (cursor->separator != '\t' || line.begin == line.end);
        if (blank || is_remark(content) || weft_span_starts(content, "%") ||
            weft_span_starts(content, "//") || weft_span_starts(content, "```"))
            continue;
        cursor->rest = without_remark(line);
        cursor->field = (weft_span){line.begin, line.begin};
        cursor->column = 0;
        return true;
    }
    return false;
}

static bool separates(const weft_cursor *cursor, char character)
{
    return cursor->separator == ' ' ? weft_is_blank(character) : character == cursor->separator;
}

bool weft_next_field(weft_cursor *cursor)
{
    if (!cursor->rest.begin || (cursor->last_column && cursor->column == cursor->last_column))
        return false;
    weft_span rest = cursor->separator == ' ' ? weft_span_trim(cursor->rest) : cursor->rest;
    if (cursor->separator == ' ' && weft_span_is_empty(rest))
        return false;

    const char *end = rest.begin;
    for (bool quoted = false; end < rest.end && (quoted || !separates(cursor, *end)); end++)
        quoted ^= *end == '"';
    cursor->rest = (weft_span){end < rest.end ? end + 1 : NULL, rest.end};

    weft_span field = weft_span_trim((weft_span){rest.begin, end});
    if (field.end - field.begin >= 2 && (*field.begin == '"' || *field.begin == '\'') &&
        field.end[-1] == *field.begin)
        field = weft_span_trim((weft_span){field.begin + 1, field.end - 1});
    cursor->field = field;
    cursor->column++;
    return true;
}

bool weft_has_unseen_fields(weft_cursor cursor)
{
    for (cursor.last_column = 0; weft_next_field(&cursor);)
        if (!weft_span_is_empty(cursor.field))
            return true;
    return false;
}

void weft_set_field_error(const weft_cursor *cursor, const char *format, ...)
{
    char problem[512];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(problem, sizeof problem, format, arguments);
    va_end(arguments);

    char excerpt[EXCERPT_LIMIT + 1];
    ptrdiff_t length = cursor->field.end - cursor->field.begin;
    bool cut = length > EXCERPT_LIMIT;
    for (length = cut ? EXCERPT_LIMIT : length;
         cut && (cursor->field.begin[length] & 0xc0) == 0x80;)
        length--;
    for (ptrdiff_t i = 0; i < length; i++)
        excerpt[i] =
            (char)(cursor->field.begin[i] == WEFT_DIGIT_SPACE ? ' ' : cursor->field.begin[i]);
    excerpt[length] = '\0';

    const char *closing = cut ? "...' " : "' ";
    weft_set_error("line %" PRId64 ", column %" PRId64 ": %s%s%s%s", cursor->line, cursor->column,
                   length ? "'" : "", excerpt, length ? closing : "", problem);
}
