/* How the command ends when something is wrong. Output is written last, so there is none to undo.
 */
#ifndef TOOLS_FAIL_H
#define TOOLS_FAIL_H

#include <weft/weft.h>

enum { EXIT_USAGE = 2 };

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))

/* Print "weft: MESSAGE" on standard error. fail exits with status 1. */
_Noreturn void fail(const char *format, ...) PRINTF_LIKE(1);
void warn(const char *format, ...) PRINTF_LIKE(1);

/* Also points to the help of the subcommand, which may be NULL, and exits with EXIT_USAGE. */
_Noreturn void fail_usage(const char *subcommand_name, const char *format, ...) PRINTF_LIKE(2);

/* Fails with the library's message unless the status is WEFT_OK. */
void check(weft_status status);

/* Memory that is cleared, and a string made as by printf. The caller frees both. */
void *allocate(size_t count, size_t size);
char *format_text(const char *format, ...) PRINTF_LIKE(1);

#endif
