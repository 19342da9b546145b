/* The operations that write through a callback. */
#include "elementwise/operands.h"
#include "elementwise/snapshot.h"
#include "elementwise/visit.h"

#include <string.h>
#include <weft/iter_algorithms.h>

typedef struct callback {
    union {
        weft_visitor *visit;
        weft_generator *generate;
        weft_unary *unary;
        weft_binary *binary;
        weft_predicate *test;
    };
    void *user;
    size_t size; /* of an element, for copy_if */
} callback;

static bool visit_each(void *argument, const weft_fiber *fiber)
{
    const callback *call = argument;
    for (int64_t i = 0; i < fiber->count; i++)
        call->visit(weft_fiber_at(fiber, 0, i), call->user);
    return true;
}

static bool generate_each(void *argument, const weft_fiber *fiber)
{
    const callback *call = argument;
    for (int64_t i = 0; i < fiber->count; i++)
        call->generate(fiber->position + i * fiber->position_stride, weft_fiber_at(fiber, 0, i),
                       call->user);
    return true;
}

static bool transform_each(void *argument, const weft_fiber *fiber)
{
    const callback *call = argument;
    for (int64_t i = 0; i < fiber->count; i++)
        call->unary(weft_fiber_at(fiber, 1, i), weft_fiber_at(fiber, 0, i), call->user);
    return true;
}

static bool transform_pairs(void *argument, const weft_fiber *fiber)
{
    const callback *call = argument;
    for (int64_t i = 0; i < fiber->count; i++)
        call->binary(weft_fiber_at(fiber, 1, i), weft_fiber_at(fiber, 2, i),
                     weft_fiber_at(fiber, 0, i), call->user);
    return true;
}

static bool copy_passing(void *argument, const weft_fiber *fiber)
{
    const callback *call = argument;
    for (int64_t i = 0; i < fiber->count; i++)
        if (call->test(weft_fiber_at(fiber, 1, i), call->user))
            memmove(weft_fiber_at(fiber, 0, i), weft_fiber_at(fiber, 1, i), call->size);
    return true;
}

/* Operand 0 is the output. */
static weft_status run_transform(const char *operation, const weft_context *ctx, weft_visit visit)
{
    ctx = weft_context_resolve(ctx);
    weft_snapshot snapshot;
    snapshot.workspace = (weft_workspace){.workers = 1};
    WEFT_TRY(weft_take_snapshot(operation, ctx, visit.count, visit.operands, &snapshot));
    weft_run_visit(ctx, &visit);
    weft_workspace_release(ctx, &snapshot.workspace);
    return WEFT_OK;
}

weft_status weft_iter_for_each(const weft_context *ctx, weft_iter a, weft_visitor *visit,
                               void *user, weft_execution execution)
{
    WEFT_TRY(weft_check_output("for_each", "A", &a));
    WEFT_TRY(weft_check_callback("for_each", "visit", visit != NULL, execution));
    callback call = {.visit = visit, .user = user};
    weft_run_visit(ctx, &(weft_visit){1, {a}, execution, visit_each, &call});
    return WEFT_OK;
}

weft_status weft_iter_generate(const weft_context *ctx, weft_generator *generate, void *user,
                               weft_execution execution, weft_iter output)
{
    WEFT_TRY(weft_check_output("generate", "the output", &output));
    WEFT_TRY(weft_check_callback("generate", "generate", generate != NULL, execution));
    callback call = {.generate = generate, .user = user};
    weft_run_visit(ctx, &(weft_visit){1, {output}, execution, generate_each, &call});
    return WEFT_OK;
}

weft_status weft_iter_transform(const weft_context *ctx, weft_iter a, weft_unary *function,
                                void *user, weft_execution execution, weft_iter output)
{
    WEFT_TRY(weft_check_operands("transform", &a, NULL, &output));
    WEFT_TRY(weft_check_callback("transform", "function", function != NULL, execution));
    callback call = {.unary = function, .user = user};
    return run_transform("transform", ctx,
                         (weft_visit){2, {output, a}, execution, transform_each, &call});
}

weft_status weft_iter_transform2(const weft_context *ctx, weft_iter a, weft_iter b,
                                 weft_binary *function, void *user, weft_execution execution,
                                 weft_iter output)
{
    WEFT_TRY(weft_check_operands("transform2", &a, &b, &output));
    WEFT_TRY(weft_check_callback("transform2", "function", function != NULL, execution));
    callback call = {.binary = function, .user = user};
    return run_transform("transform2", ctx,
                         (weft_visit){3, {output, a, b}, execution, transform_pairs, &call});
}

weft_status weft_iter_copy_if(const weft_context *ctx, weft_iter a, weft_predicate *test,
                              void *user, weft_execution execution, weft_iter output)
{
    WEFT_TRY(weft_check_operands("copy_if", &a, NULL, &output));
    WEFT_TRY(weft_check_same_type("copy_if", &a, "the output", &output));
    WEFT_TRY(weft_check_callback("copy_if", "test", test != NULL, execution));
    callback call = {.test = test, .user = user, .size = (size_t)weft_element_bytes(&a)};
    return run_transform("copy_if", ctx,
                         (weft_visit){2, {output, a}, execution, copy_passing, &call});
}
