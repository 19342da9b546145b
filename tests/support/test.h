/* What every test program shares. */
#ifndef TESTS_SUPPORT_TEST_H
#define TESTS_SUPPORT_TEST_H

#include "runtime/context.h"

#include <check.h>
#include <string.h>
#include <weft/weft.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* Each test program defines this. Every test runs in a process of its own, with a time-out. */
void add_tests(TCase *tests);

#define assert_ok(call) ck_assert_msg((call) == WEFT_OK, "%s: %s", #call, weft_last_error())

/* The call fails with this status, and its message contains the text. */
#define assert_fails(call, status, text)                                                           \
    do {                                                                                           \
        ck_assert_int_eq(call, status);                                                            \
        ck_assert_msg(strstr(weft_last_error(), text), "\"%s\" lacks \"%s\"", weft_last_error(),   \
                      text);                                                                       \
    } while (0)

/* A context under which even tiny operations are blocked and split over `threads` threads. */
static inline weft_context eager_context(int threads, weft_isa isa)
{
    weft_context ctx = *weft_context_resolve(NULL);
    ctx.threads = threads;
    ctx.isa = isa;
    ctx.eager = true;
    return ctx;
}

/* Whether the printed plan has these words. */
static inline bool plan_says(const weft_plan *plan, const char *words)
{
    char text[8192] = "";
    FILE *stream = fmemopen(text, sizeof text - 1, "w");
    assert_ok(weft_plan_print(plan, stream));
    ck_assert_int_eq(fclose(stream), 0);
    return strstr(text, words) != NULL;
}

#endif
