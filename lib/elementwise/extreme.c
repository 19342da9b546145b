/* Locating the smallest and the largest element. */
#include "elementwise/map.h"
#include "elementwise/match.h"
#include "elementwise/operands.h"
#include "elementwise/visit.h"

#include <math.h>
#include <string.h>
#include <weft/iter_algorithms.h>

static weft_status check_not_empty(const char *operation, const weft_iter *a)
{
    WEFT_TRY(weft_check_input(operation, "A", a));
    for (int mode = 0; mode < a->order; mode++)
        if (a->extents[mode] == 0)
            return WEFT_FAIL(WEFT_ERROR_SHAPE, "%s: A is empty, since mode %d has extent 0",
                             operation, mode);
    return WEFT_OK;
}

typedef struct extremes {
    const weft_typed_leaves *leaves;
    bool largest;
    weft_element of[WEFT_PARTS];
} extremes;

static void take_segment(void *argument, const weft_segment *segment)
{
    extremes *all = argument;
    all->leaves->extreme(segment->data[0], segment->count, all->largest, &all->of[segment->part]);
}

/* The value first and its place after: both passes run on vectors, and the second stops early. */
static weft_status locate(const char *operation, const weft_context *ctx, const weft_iter *a,
                          bool largest, int64_t *index)
{
    WEFT_TRY(check_not_empty(operation, a));
    WEFT_TRY(weft_check_kind(operation, "A", a, WEFT_ORDERED));
    weft_element best = {.f64 = {0, 0}};
    memcpy(&best, a->data, weft_dtype_size(a->dtype));
    extremes all;
    all.leaves = weft_leaves(ctx, a->dtype);
    all.largest = largest;
    int64_t parts = weft_min(weft_count_elements(a), WEFT_PARTS);
    for (int part = 0; part < parts; part++)
        all.of[part] = best;
    weft_run_traversal(
        ctx, &(weft_traversal){
                 .count = 1, .operands = {*a}, .function = take_segment, .argument = &all});
    for (int part = 0; part < parts; part++)
        all.leaves->extreme(&all.of[part], 1, largest, &best);

    /* A NaN is where A differs from itself. */
    weft_scalar value = weft_scalar_load(a->dtype, &best);
    bool is_nan = value.dtype == WEFT_F64 && isnan(value.as.f64);
    weft_iter b = is_nan ? *a : weft_repeated(a, &best);
    weft_store_index(a, weft_first_match(ctx, a, &b, !is_nan, true), index);
    return WEFT_OK;
}

weft_status weft_iter_min_element(const weft_context *ctx, weft_iter a, int64_t *index)
{
    return locate("min_element", ctx, &a, false, index);
}

weft_status weft_iter_max_element(const weft_context *ctx, weft_iter a, int64_t *index)
{
    return locate("max_element", ctx, &a, true, index);
}

typedef struct candidate {
    const void *element;
    int64_t position;
} candidate;

typedef struct contest {
    weft_comparison *less;
    void *user;
    bool largest;
    candidate best[WEFT_PARTS];
} contest;

/* `next` comes later in index order, so it loses a tie. */
static candidate winner(const contest *rules, candidate best, candidate next)
{
    if (!best.element)
        return next;
    bool beats = rules->largest ? rules->less(best.element, next.element, rules->user)
                                : rules->less(next.element, best.element, rules->user);
    return beats ? next : best;
}

static bool take_fiber(void *argument, const weft_fiber *fiber)
{
    contest *rules = argument;
    candidate best = rules->best[fiber->part];
    for (int64_t i = 0; i < fiber->count; i++)
        best = winner(rules, best, (candidate){weft_fiber_at(fiber, 0, i), fiber->position + i});
    rules->best[fiber->part] = best;
    return true;
}

static weft_status locate_by(const char *operation, const weft_context *ctx, const weft_iter *a,
                             contest *rules, weft_execution execution, int64_t *index)
{
    WEFT_TRY(check_not_empty(operation, a));
    WEFT_TRY(weft_check_callback(operation, "less", rules->less != NULL, execution));
    weft_visit visit = {1, {*a}, execution, take_fiber, rules};
    weft_run_parts(ctx, &visit, weft_visit_workers(ctx, &visit));
    candidate best = rules->best[0];
    for (int part = 1, parts = weft_visit_parts(ctx, &visit); part < parts; part++)
        best = winner(rules, best, rules->best[part]);
    weft_store_index(a, best.position, index);
    return WEFT_OK;
}

weft_status weft_iter_min_element_by(const weft_context *ctx, weft_iter a, weft_comparison *less,
                                     void *user, weft_execution execution, int64_t *index)
{
    contest rules = {.less = less, .user = user, .largest = false};
    return locate_by("min_element_by", ctx, &a, &rules, execution, index);
}

weft_status weft_iter_max_element_by(const weft_context *ctx, weft_iter a, weft_comparison *less,
                                     void *user, weft_execution execution, int64_t *index)
{
    contest rules = {.less = less, .user = user, .largest = true};
    return locate_by("max_element_by", ctx, &a, &rules, execution, index);
}
