#include "fail.h"

#include "progress.h"

#include <stdarg.h>
#include <stdlib.h>

static void report(const char *kind, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

static void report(const char *kind, const char *format, va_list arguments)
{
    progress_stop();
    fprintf(stderr, "weft: %s", kind);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
}

/* _Exit, so that what is still in the buffer of standard output is dropped. */
void fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report("", format, arguments);
    va_end(arguments);
    _Exit(EXIT_FAILURE);
}

void warn(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report("warning: ", format, arguments);
    va_end(arguments);
}

void fail_usage(const char *subcommand_name, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report("", format, arguments);
    va_end(arguments);
    fprintf(stderr, "Try 'weft %s%s--help'.\n", subcommand_name ? subcommand_name : "",
            subcommand_name ? " " : "");
    _Exit(EXIT_USAGE);
}

void check(weft_status status)
{
    if (status != WEFT_OK)
        fail("%s", weft_last_error());
}

void *allocate(size_t count, size_t size)
{
    void *memory = calloc(count ? count : 1, size);
    if (!memory)
        fail("out of memory");
    return memory;
}

char *format_text(const char *format, ...)
{
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0)
        fail("out of memory");
    return text;
}
