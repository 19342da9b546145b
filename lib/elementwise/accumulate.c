/* Reductions by the caller's operations. */
#include "base/arithmetic.h"
#include "elementwise/operands.h"
#include "elementwise/visit.h"
#include "runtime/workspace.h"

#include <string.h>
#include <weft/iter_algorithms.h>

typedef struct folding {
    weft_fold *fold;
    weft_binary *multiply; /* NULL for accumulate */
    void *user;
    size_t size;
    void *total; /* of part 0, which thus starts from the initial value */
    bool started[WEFT_PARTS];
    weft_workspace workspace; /* the totals of the other parts, and a product for each worker */
} folding;

/* Each in lines of its own, since they are written all the time. */
static size_t room_for_total(const folding *job)
{
    return (size_t)weft_round_up((int64_t)job->size, WEFT_LINE);
}

static void *total_of(const folding *job, int part)
{
    return part ? job->workspace.memory + (size_t)(part - 1) * room_for_total(job) : job->total;
}

static bool fold_fiber(void *argument, const weft_fiber *fiber)
{
    folding *job = argument;
    void *total = total_of(job, fiber->part);
    void *product = weft_workspace_part(&job->workspace, fiber->worker);
    for (int64_t i = 0; i < fiber->count; i++) {
        const void *element = weft_fiber_at(fiber, 0, i);
        if (job->multiply) {
            job->multiply(element, weft_fiber_at(fiber, 1, i), product, job->user);
            element = product;
        }
        if (job->started[fiber->part]) {
            job->fold(total, element, job->user);
        } else {
            memcpy(total, element, job->size);
            job->started[fiber->part] = true;
        }
    }
    return true;
}

static weft_status fold_parts(const char *operation, const weft_context *ctx, weft_visit visit,
                              folding *job)
{
    WEFT_TRY(weft_check_callback(operation, "fold", job->fold != NULL, visit.execution));
    WEFT_TRY(weft_require(operation, "the total", job->total));
    int parts = weft_visit_parts(ctx, &visit);
    if (parts == 0)
        return WEFT_OK;
    ctx = weft_context_resolve(ctx);
    job->size = (size_t)weft_element_bytes(visit.operands);
    job->started[0] = true;
    job->workspace = (weft_workspace){.shared = (size_t)(parts - 1) * room_for_total(job),
                                      .each = job->multiply ? job->size : 0,
                                      .workers = weft_visit_workers(ctx, &visit)};
    WEFT_TRY(weft_workspace_acquire(operation, ctx, NULL, &job->workspace));
    weft_run_parts(ctx, &visit, job->workspace.workers);
    for (int part = 1; part < parts; part++)
        job->fold(job->total, total_of(job, part), job->user);
    weft_workspace_release(ctx, &job->workspace);
    return WEFT_OK;
}

weft_status weft_iter_accumulate(const weft_context *ctx, weft_iter a, weft_fold *fold, void *user,
                                 weft_execution execution, void *total)
{
    WEFT_TRY(weft_check_input("accumulate", "A", &a));
    folding job = {.fold = fold, .user = user, .total = total};
    return fold_parts("accumulate", ctx, (weft_visit){1, {a}, execution, fold_fiber, &job}, &job);
}

weft_status weft_iter_inner_product(const weft_context *ctx, weft_iter a, weft_iter b,
                                    weft_fold *fold, weft_binary *multiply, void *user,
                                    weft_execution execution, void *total)
{
    WEFT_TRY(weft_check_operands("inner_product", &a, &b, NULL));
    WEFT_TRY(weft_check_callback("inner_product", "multiply", multiply != NULL, execution));
    folding job = {.fold = fold, .multiply = multiply, .user = user, .total = total};
    return fold_parts("inner_product", ctx, (weft_visit){2, {a, b}, execution, fold_fiber, &job},
                      &job);
}
