#include "contract/plan.h"

#include "base/memory.h"
#include "contract/contract.h"
#include "contract/operands.h"
#include "contract/product.h"

#include <errno.h>
#include <string.h>

struct weft_plan {
    weft_product product;
};

static weft_status check_count(const char *operation, int count)
{
    if (count > 2)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: %d inputs given, but 1 or 2 are possible",
                         operation, count);
    return WEFT_OK;
}

weft_status weft_plan_run_once(const char *operation, const weft_context *ctx, int count,
                               const weft_operand *inputs, weft_operand output)
{
    WEFT_TRY(check_count(operation, count));
    return weft_contract(operation, ctx, weft_int(1), count, inputs, weft_int(0), output);
}

weft_status weft_plan_make(const char *operation, const weft_context *ctx, int count,
                           const weft_operand *inputs, weft_operand output, weft_plan **plan)
{
    WEFT_TRY(check_count(operation, count));
    const weft_allocator *allocator = &weft_context_resolve(ctx)->allocator;
    void *memory;
    WEFT_TRY(weft_allocate(operation, allocator, sizeof **plan, &memory));
    weft_plan *made = memory;
    weft_status status = weft_product_make(operation, ctx, count, inputs, output, &made->product);
    if (status == WEFT_OK)
        *plan = made;
    else
        weft_release(allocator, made, sizeof *made);
    return status;
}

weft_status weft_plan_create(const weft_context *ctx, int count, const weft_operand *inputs,
                             weft_operand output, weft_plan **plan)
{
    WEFT_TRY(weft_check_inputs("plan", count, inputs));
    WEFT_TRY(weft_require("plan", "plan", plan));
    return weft_plan_make("plan", ctx, count, inputs, output, plan);
}

void weft_plan_free(weft_plan *plan)
{
    if (!plan)
        return;
    weft_allocator allocator = plan->product.ctx.allocator;
    weft_release(&allocator, plan, sizeof *plan);
}

weft_status weft_plan_execute(const weft_plan *plan, weft_scalar alpha, const void *const *inputs,
                              weft_scalar beta, void *output)
{
    WEFT_TRY(weft_require("plan", "plan", plan));
    return weft_product_execute(&plan->product, NULL, alpha, inputs, beta, output);
}

size_t weft_plan_workspace_size(const weft_plan *plan)
{
    if (!plan)
        return 0;
    int workers = plan->product.schedule.threads;
    while (workers > 1 &&
           weft_product_workspace(&plan->product, workers) > plan->product.ctx.workspace_limit)
        workers--;
    return weft_product_workspace(&plan->product, workers);
}

weft_status weft_plan_execute_in(const weft_plan *plan, void *workspace, size_t size,
                                 weft_scalar alpha, const void *const *inputs, weft_scalar beta,
                                 void *output)
{
    WEFT_TRY(weft_require("plan", "plan", plan));
    if (size > 0)
        WEFT_TRY(weft_require("plan", "workspace", workspace));
    return weft_product_execute(&plan->product, &(weft_buffer){workspace, size}, alpha, inputs,
                                beta, output);
}

weft_status weft_plan_print(const weft_plan *plan, FILE *stream)
{
    WEFT_TRY(weft_require("plan_print", "plan", plan));
    WEFT_TRY(weft_require("plan_print", "stream", stream));
    weft_product_print(&plan->product, stream);
    (void)fprintf(stream, "  workspace %zu bytes\n", weft_plan_workspace_size(plan));
    if (fflush(stream) != 0 || ferror(stream))
        return WEFT_FAIL(WEFT_ERROR_IO, "plan_print: cannot write: %s", strerror(errno));
    return WEFT_OK;
}
