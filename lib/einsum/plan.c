/* A plan is one product where that is enough, and otherwise a network of them. */
#include "einsum/plan.h"

#include "base/memory.h"
#include "contract/kept.h"
#include "contract/measure.h"
#include "einsum/fusion.h"
#include "einsum/operands.h"
#include "iter/check.h"

#include <errno.h>
#include <string.h>

struct weft_plan {
    weft_allocator allocator;
    weft_network *network;
    weft_product product; /* if there is no network */
};

static weft_status check_types(const char *operation, int count, const weft_operand *inputs,
                               const weft_operand *output)
{
    for (int operand = 0; operand <= count; operand++)
        if ((operand < count ? &inputs[operand] : output)->iter.dtype == WEFT_OPAQUE)
            return weft_refuse_opaque(operation, weft_name_of(count, operand).text);
    return WEFT_OK;
}

/* Free the network also after a failure. */
static weft_status plan_network(const char *operation, const weft_context *ctx, int count,
                                const weft_operand *inputs, const weft_operand *output,
                                weft_network **network)
{
    WEFT_TRY(weft_network_create(operation, ctx, count, inputs, *output, network));
    return weft_fuse(*network, inputs, *output);
}

static weft_status init(const char *operation, const weft_context *ctx, int count,
                        const weft_operand *inputs, const weft_operand *output, weft_plan *plan)
{
    plan->network = NULL;
    WEFT_TRY(check_types(operation, count, inputs, output));
    if (count <= 2) {
        WEFT_TRY(weft_product_make(operation, ctx, count, inputs, *output, &plan->product));
        if (!weft_network_is_better(&plan->product))
            return WEFT_OK;
    }
    return plan_network(operation, ctx, count, inputs, output, &plan->network);
}

static weft_status execute(const weft_plan *plan, const weft_buffer *supplied,
                           const weft_scalar *alpha, const void *const *inputs,
                           const weft_scalar *beta, void *output)
{
    if (plan->network)
        return weft_network_execute(plan->network, supplied, *alpha, inputs, *beta, output);
    return weft_product_execute(&plan->product, supplied, alpha, inputs, beta, output);
}

static weft_status run_network_once(const weft_network *network, const weft_operand *inputs,
                                    void *output)
{
    const weft_graph *graph = &network->graph;
    size_t size = (size_t)graph->count * sizeof(void *);
    void *memory;
    WEFT_TRY(weft_allocate(graph->operation, graph->allocator, size, &memory));
    const void **data = memory;
    for (int input = 0; input < graph->count; input++)
        data[input] = inputs[input].iter.data;
    weft_status status =
        weft_network_execute(network, NULL, weft_int(1), data, weft_int(0), output);
    weft_release(graph->allocator, memory, size);
    return status;
}

weft_status weft_plan_run_once(const char *operation, const weft_context *ctx, int count,
                               const weft_operand *inputs, weft_operand output)
{
    WEFT_TRY(check_types(operation, count, inputs, &output));
    if (count <= 2) {
        weft_product room;
        const weft_product *product;
        WEFT_TRY(weft_product_obtain(operation, ctx, count, inputs, &output, &room, &product));
        const void *data[2] = {inputs[0].iter.data, inputs[count - 1].iter.data};
        bool serves = !weft_network_is_better(product);
        weft_status status = serves ? weft_product_execute(product, NULL, &weft_one, data,
                                                           &weft_zero, output.iter.data)
                                    : WEFT_OK;
        weft_product_drop(product, &room);
        if (serves)
            return status;
    }
    weft_network *network = NULL;
    weft_status status = plan_network(operation, ctx, count, inputs, &output, &network);
    if (status == WEFT_OK)
        status = run_network_once(network, inputs, output.iter.data);
    weft_network_free(network);
    return status;
}

weft_status weft_plan_make(const char *operation, const weft_context *ctx, int count,
                           const weft_operand *inputs, weft_operand output, weft_plan **plan)
{
    const weft_allocator *allocator = &weft_context_resolve(ctx)->allocator;
    void *memory;
    WEFT_TRY(weft_allocate(operation, allocator, sizeof **plan, &memory));
    weft_plan *made = memory;
    made->allocator = *allocator;
    weft_status status = init(operation, ctx, count, inputs, &output, made);
    if (status == WEFT_OK)
        *plan = made;
    else
        weft_plan_free(made);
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
    weft_allocator allocator = plan->allocator;
    weft_network_free(plan->network);
    weft_release(&allocator, plan, sizeof *plan);
}

weft_status weft_plan_execute(const weft_plan *plan, weft_scalar alpha, const void *const *inputs,
                              weft_scalar beta, void *output)
{
    WEFT_TRY(weft_require("plan", "plan", plan));
    return execute(plan, NULL, &alpha, inputs, &beta, output);
}

weft_status weft_plan_measure(weft_plan *plan, double seconds)
{
    WEFT_TRY(weft_require("plan_measure", "plan", plan));
    if (!(seconds >= 0))
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT,
                         "plan_measure: the budget is %g seconds, but must be 0 or more", seconds);
    if (plan->network)
        return weft_network_measure(plan->network, seconds);
    return weft_product_measure(&plan->product, seconds, plan->product.ctx.workspace_limit);
}

size_t weft_plan_workspace_size(const weft_plan *plan)
{
    if (!plan)
        return 0;
    if (plan->network)
        return weft_network_workspace(plan->network);
    int workers = plan->product.chosen.threads;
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
    return execute(plan, &(weft_buffer){workspace, size}, &alpha, inputs, &beta, output);
}

weft_status weft_plan_print(const weft_plan *plan, FILE *stream)
{
    WEFT_TRY(weft_require("plan_print", "plan", plan));
    WEFT_TRY(weft_require("plan_print", "stream", stream));
    if (plan->network)
        weft_network_print(plan->network, stream);
    else
        weft_product_print(&plan->product, stream);
    (void)fprintf(stream, "  workspace %zu bytes\n", weft_plan_workspace_size(plan));
    if (fflush(stream) != 0 || ferror(stream))
        return WEFT_FAIL(WEFT_ERROR_IO, "plan_print: cannot write: %s", strerror(errno));
    return WEFT_OK;
}
