#include "io/separator.h"

#include "io/numeral.h"

#include <string.h>

/* What was seen outside quotes. */
typedef struct evidence {
    bool semicolon;
    bool bar;
    bool comma;
    bool loose_comma; /* next to a blank, so no decimal mark */
    bool tab;         /* between two values */
    bool space;       /* between two values, and not before a group of thousands */
    bool sum;         /* a line that is one complex number with spaces around its sign */
} evidence;

char weft_take_declared_separator(weft_cursor *cursor)
{
    weft_cursor after = *cursor;
    if (!weft_next_line(&after))
        return 0;
    weft_span line = after.rest;
    line.begin += *line.begin == '"';
    if (!weft_span_starts(line, "sep=") || line.end - line.begin < 5 ||
        !strchr(",;\t |:", line.begin[4]))
        return 0;
    *cursor = after;
    return line.begin[4];
}

static bool is_delimiter(char character)
{
    return character == ',' || character == ';' || character == '|' || character == '"' ||
           weft_is_blank(character);
}

/* Counts the pieces between all possible separators, by kind. */
static void count_pieces(weft_span line, int64_t counts[WEFT_FIELD_KINDS])
{
    for (const char *next = line.begin; next < line.end; next++) {
        weft_span piece = {next, next};
        while (piece.end < line.end && !is_delimiter(*piece.end))
            piece.end++;
        weft_numeral numeral;
        counts[weft_scan_field(piece, &numeral)]++;
        next = piece.end;
    }
}

static void examine_gap(weft_span gap, evidence *seen)
{
    if (gap.begin[-1] == ',' || *gap.end == ',')
        seen->loose_comma = true;
    else if (memchr(gap.begin, '\t', (size_t)(gap.end - gap.begin)))
        seen->tab = true;
    else
        seen->space |= gap.end - gap.begin > 1 || !weft_is_digit(gap.begin[-1]) ||
                       strspn(gap.end, "0123456789") != 3;
}

static void examine(weft_span line, evidence *seen)
{
    line = weft_span_trim(line);
    bool quoted = false;
    for (const char *next = line.begin; next < line.end; next++) {
        quoted ^= *next == '"';
        if (quoted)
            continue;
        seen->semicolon |= *next == ';';
        seen->bar |= *next == '|';
        seen->comma |= *next == ',';
        if (weft_is_blank(*next)) {
            weft_span gap = {next, next + strspn(next, " \t")};
            examine_gap(gap, seen);
            next = gap.end - 1;
        }
    }
}

static bool is_one_number(weft_span line)
{
    weft_numeral numeral;
    return weft_scan_field(weft_span_trim(line), &numeral) == WEFT_FIELD_NUMBER;
}

/* Titles and headers have any punctuation, so only lines of numbers count. If every line has a
 * label, the last one with a number does, but not its spaces. */
static evidence gather(weft_cursor cursor)
{
    evidence seen = {0};
    weft_span labelled = {NULL, NULL};
    bool found = false;
    while (weft_next_line(&cursor)) {
        int64_t counts[WEFT_FIELD_KINDS] = {0};
        count_pieces(cursor.rest, counts);
        if (counts[WEFT_FIELD_NUMBER] + counts[WEFT_FIELD_DAMAGED] > 0)
            labelled = cursor.rest;
        if (counts[WEFT_FIELD_NUMBER] > 0 &&
            counts[WEFT_FIELD_WORD] + counts[WEFT_FIELD_DAMAGED] == 0) {
            found = true;
            examine(cursor.rest, &seen);
        } else {
            seen.sum |= is_one_number(cursor.rest);
        }
    }
    if (!found && labelled.begin) {
        examine(labelled, &seen);
        seen.space = false;
    }
    return seen;
}

char weft_detect_separator(weft_cursor cursor, char decimal)
{
    evidence seen = gather(cursor);
    if (seen.semicolon || seen.bar)
        return seen.semicolon ? ';' : '|';
    if (seen.loose_comma || (seen.comma && decimal != ',' && !seen.tab && !seen.space))
        return ',';
    /* Under tabs, a line without any is one field. */
    return (seen.tab || seen.sum) && !seen.space ? '\t' : ' ';
}
