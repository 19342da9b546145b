#include "base/arithmetic.h"
#include "base/error.h"
#include "base/memory.h"
#include "contract/measure.h"
#include "einsum/fusion.h"
#include "einsum/steps.h"

/* A sum of no terms. Planning it also checks that the engine takes the type. */
static weft_status plan_scaling(weft_network *network, const weft_operand *given)
{
    static const int64_t none = 0;
    static const int unused_label = -1;
    const weft_graph *graph = &network->graph;
    weft_described output;
    weft_term_describe(network, &graph->terms[graph->count], true, &output);
    output.operand.iter.element_size = given->iter.element_size;
    weft_operand nothing = {
        {NULL, graph->dtype, 1, &none, &none, given->iter.element_size}, &unused_label, false};
    return weft_product_make(graph->operation, &network->ctx, 1, &nothing, output.operand,
                             &network->scaling);
}

/* A product for each input but one, and a sum for each that has a label of its own. */
static size_t most_steps(const weft_graph *graph)
{
    size_t steps = (size_t)graph->count - 1;
    for (const weft_term *term = graph->terms; term < graph->terms + graph->count; term++) {
        bool alone = false;
        for (int mode = 0; mode < term->order; mode++)
            alone |= graph->labels[term->labels[mode]].uses == 1;
        steps += alone;
    }
    return steps;
}

static weft_status plan_steps(weft_network *network)
{
    const weft_graph *graph = &network->graph;
    size_t steps = most_steps(graph);
    network->bytes = steps * sizeof(weft_step) + (size_t)graph->label_count * sizeof(int64_t);
    void *memory;
    WEFT_TRY(weft_allocate(graph->operation, graph->allocator, network->bytes, &memory));
    network->steps = memory;
    network->widths = (void *)(network->steps + steps);

    weft_tree tree;
    WEFT_TRY(weft_tree_make(graph, &tree));
    weft_status status = weft_steps_fit(network, &tree);
    weft_tree_free(&tree);
    return status;
}

weft_status weft_network_create(const char *operation, const weft_context *ctx, int count,
                                const weft_operand *inputs, weft_operand output,
                                weft_network **network)
{
    ctx = weft_context_resolve(ctx);
    void *memory;
    WEFT_TRY(weft_allocate(operation, &ctx->allocator, sizeof **network, &memory));
    weft_network *made = memory;
    made->ctx = *ctx;
    made->step_count = 0;
    made->steps = NULL;
    made->widths = NULL;
    made->bytes = 0;
    made->single_pass = NULL;
    made->fusion.whole = made->fusion.last = NULL;
    weft_status status =
        weft_graph_make(operation, &made->ctx.allocator, count, inputs, &output, &made->graph);
    if (status == WEFT_OK)
        status = plan_scaling(made, &output);
    if (status == WEFT_OK && !made->graph.empty)
        status = plan_steps(made);
    if (status == WEFT_OK)
        *network = made;
    else
        weft_network_free(made);
    return status;
}

/* Starting a step takes about a microsecond, so even the cheapest gets a share. */
static double weight_of(const weft_step *step)
{
    return step->product.chosen.nanoseconds + 1000;
}

weft_status weft_network_measure(weft_network *network, double seconds)
{
    if (network->fusion.whole)
        network = network->fusion.whole;
    if (network->step_count == 0)
        return WEFT_OK;
    weft_step *end = network->steps + network->step_count;
    double total = 0;
    for (const weft_step *step = network->steps; step != end; step++)
        total += weight_of(step);
    for (weft_step *step = network->steps; step != end; step++) {
        /* A line aligns the whole workspace, and the step's own is rounded up to another. */
        size_t taken = step->top[0] + step->top[1] + 2 * (size_t)WEFT_LINE;
        size_t limit = network->ctx.workspace_limit;
        WEFT_TRY(weft_product_measure(&step->product, seconds * weight_of(step) / total,
                                      limit > taken ? limit - taken : 0));
    }
    return WEFT_OK;
}

void weft_network_free(weft_network *network)
{
    if (!network)
        return;
    weft_allocator allocator = network->ctx.allocator;
    weft_fusion_free(network);
    weft_release(&allocator, network->steps, network->bytes);
    weft_graph_free(&network->graph);
    weft_release(&allocator, network, sizeof *network);
}
