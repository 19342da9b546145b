#include "script.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>

/* Reads to the end of a statement. A semicolon in brackets ends a row, and dots continue a line. */
static bool skip_value(FILE *stream)
{
    bool bracketed = false;
    for (int previous = 0, next; (next = getc(stream)) != EOF; previous = next) {
        if (next == ';' && !bracketed)
            return true;
        if (next == '\n' ? previous != '.' : !isalnum(next) && !strchr(" .,;+-*()[]", next))
            return false;
        bracketed = next == '[' || (bracketed && next != ']');
    }
    return false;
}

/* Reads the first character of the next statement, or EOF. */
static int skip_space(FILE *stream)
{
    int next;
    while (isspace(next = getc(stream)))
        continue;
    return next;
}

static bool list_statements(FILE *stream, name_list *list)
{
    for (int next; (next = skip_space(stream)) != EOF;) {
        char name[64];
        size_t length = 0;
        for (; length < sizeof name && (isalnum(next) || next == '_'); next = getc(stream))
            name[length++] = (char)next;
        if ((next == ' ' ? skip_space(stream) : next) != '=' || !skip_value(stream))
            return false;
        name_list_add(list, name, length);
    }
    return true;
}

const char *script_list(const char *path, name_list *list)
{
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return strerror(errno);
    bool listed = list_statements(stream, list);
    const char *failure = ferror(stream) ? strerror(errno)
                          : listed       ? NULL
                                         : "the script does more than assign numbers";
    (void)fclose(stream);
    return failure;
}
