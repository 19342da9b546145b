/* Counting, testing and searching by value or by predicate. */
#include "elementwise/match.h"
#include "elementwise/operands.h"
#include "elementwise/visit.h"

#include <weft/iter_algorithms.h>

/* Zero in every numeric type. */
static const weft_element zero = {.f64 = {0, 0}};

static weft_status check_value(const char *operation, const weft_iter *a, weft_scalar value,
                               const void *result, weft_element *element)
{
    WEFT_TRY(weft_check_input(operation, "A", a));
    WEFT_TRY(weft_require(operation, "the result", result));
    return weft_scalar_convert(operation, "the value", value, a->dtype, element);
}

weft_status weft_iter_count(const weft_context *ctx, weft_iter a, weft_scalar value, int64_t *count)
{
    weft_element element;
    WEFT_TRY(check_value("count", &a, value, count, &element));
    weft_iter b = weft_repeated(&a, &element);
    *count = weft_count_equal(ctx, &a, &b);
    return WEFT_OK;
}

static weft_status report(const weft_iter *a, int64_t position, bool *found, int64_t *index)
{
    *found = position != WEFT_NOWHERE;
    weft_store_index(a, position, index);
    return WEFT_OK;
}

weft_status weft_iter_find(const weft_context *ctx, weft_iter a, weft_scalar value, bool *found,
                           int64_t *index)
{
    weft_element element;
    WEFT_TRY(check_value("find", &a, value, found, &element));
    weft_iter b = weft_repeated(&a, &element);
    return report(&a, weft_first_match(ctx, &a, &b, true, index != NULL), found, index);
}

weft_status weft_iter_mismatch(const weft_context *ctx, weft_iter a, weft_iter b, bool *found,
                               int64_t *index)
{
    WEFT_TRY(weft_check_operands("mismatch", &a, &b, NULL));
    WEFT_TRY(weft_check_same_type("mismatch", &a, "B", &b));
    WEFT_TRY(weft_require("mismatch", "the result", found));
    return report(&a, weft_first_match(ctx, &a, &b, false, index != NULL), found, index);
}

weft_status weft_iter_equal(const weft_context *ctx, weft_iter a, weft_iter b, bool *answer)
{
    WEFT_TRY(weft_check_input("equal", "A", &a));
    WEFT_TRY(weft_check_input("equal", "B", &b));
    WEFT_TRY(weft_check_same_type("equal", &a, "B", &b));
    WEFT_TRY(weft_require("equal", "the result", answer));
    bool alike = a.order == b.order;
    for (int mode = 0; alike && mode < a.order; mode++)
        alike = a.extents[mode] == b.extents[mode];
    *answer = alike && weft_first_match(ctx, &a, &b, false, false) == WEFT_NOWHERE;
    return WEFT_OK;
}

typedef struct query {
    weft_predicate *test;
    void *user;
    weft_execution execution;
    bool wanted; /* the answer of the test that is searched for */
    bool exact;  /* the first position is needed, not just whether there is one */
    _Atomic int64_t result;
} query;

static weft_status check_query(const char *operation, const weft_iter *a, const query *ask,
                               const void *result)
{
    WEFT_TRY(weft_check_input(operation, "A", a));
    WEFT_TRY(weft_require(operation, "the result", result));
    return weft_check_callback(operation, "test", ask->test || a->dtype != WEFT_OPAQUE,
                               ask->execution);
}

static bool count_passing(void *argument, const weft_fiber *fiber)
{
    query *ask = argument;
    int64_t count = 0;
    for (int64_t i = 0; i < fiber->count; i++)
        count += ask->test(weft_fiber_at(fiber, 0, i), ask->user);
    if (count)
        ask->result += count;
    return true;
}

weft_status weft_iter_count_if(const weft_context *ctx, weft_iter a, weft_predicate *test,
                               void *user, weft_execution execution, int64_t *count)
{
    query ask = {.test = test, .user = user, .execution = execution};
    WEFT_TRY(check_query("count_if", &a, &ask, count));
    weft_iter zeros = weft_repeated(&a, &zero);
    if (test)
        weft_run_visit(ctx, &(weft_visit){1, {a}, execution, count_passing, &ask});
    *count = test ? ask.result : weft_count_elements(&a) - weft_count_equal(ctx, &a, &zeros);
    return WEFT_OK;
}

/* Goes through a fiber by rising position, so its first hit ends it. */
static bool search_fiber(void *argument, const weft_fiber *fiber)
{
    query *ask = argument;
    for (int64_t step = 0; step < fiber->count; step++) {
        int64_t i = fiber->position_stride < 0 ? fiber->count - 1 - step : step;
        int64_t position = fiber->position + i * fiber->position_stride;
        if (position >= ask->result)
            break;
        if (ask->test(weft_fiber_at(fiber, 0, i), ask->user) == ask->wanted)
            weft_lower_to(&ask->result, ask->exact ? position : 0);
    }
    return ask->execution == WEFT_SERIAL ? ask->result == WEFT_NOWHERE : ask->result > 0;
}

static int64_t first_passing(const weft_context *ctx, const weft_iter *a, query *ask)
{
    weft_iter zeros = weft_repeated(a, &zero);
    if (!ask->test)
        return weft_first_match(ctx, a, &zeros, !ask->wanted, ask->exact);
    weft_run_visit(ctx, &(weft_visit){1, {*a}, ask->execution, search_fiber, ask});
    return ask->result;
}

weft_status weft_iter_find_if(const weft_context *ctx, weft_iter a, weft_predicate *test,
                              void *user, weft_execution execution, bool *found, int64_t *index)
{
    query ask = {test, user, execution, true, index != NULL, WEFT_NOWHERE};
    WEFT_TRY(check_query("find_if", &a, &ask, found));
    return report(&a, first_passing(ctx, &a, &ask), found, index);
}

weft_status weft_iter_all_of(const weft_context *ctx, weft_iter a, weft_predicate *test, void *user,
                             weft_execution execution, bool *answer)
{
    query ask = {test, user, execution, false, false, WEFT_NOWHERE};
    WEFT_TRY(check_query("all_of", &a, &ask, answer));
    *answer = first_passing(ctx, &a, &ask) == WEFT_NOWHERE;
    return WEFT_OK;
}

weft_status weft_iter_any_of(const weft_context *ctx, weft_iter a, weft_predicate *test, void *user,
                             weft_execution execution, bool *answer)
{
    query ask = {test, user, execution, true, false, WEFT_NOWHERE};
    WEFT_TRY(check_query("any_of", &a, &ask, answer));
    *answer = first_passing(ctx, &a, &ask) != WEFT_NOWHERE;
    return WEFT_OK;
}

weft_status weft_iter_none_of(const weft_context *ctx, weft_iter a, weft_predicate *test,
                              void *user, weft_execution execution, bool *answer)
{
    query ask = {test, user, execution, true, false, WEFT_NOWHERE};
    WEFT_TRY(check_query("none_of", &a, &ask, answer));
    *answer = first_passing(ctx, &a, &ask) == WEFT_NOWHERE;
    return WEFT_OK;
}
