/* The sizes, places and products of the steps, for given widths. */
#include "einsum/steps.h"

#include "base/arithmetic.h"
#include "base/error.h"
#include "einsum/fusion.h"

static int64_t extent_of(const weft_network *network, int label, bool whole)
{
    return whole ? network->graph.labels[label].extent : network->widths[label];
}

double weft_term_size(const weft_network *network, const weft_term *term)
{
    double size = 1;
    for (int mode = 0; mode < term->order; mode++)
        size *= (double)network->widths[term->labels[mode]];
    return size;
}

void weft_term_describe(const weft_network *network, const weft_term *term, bool whole,
                        weft_described *described)
{
    for (int mode = 0; mode < term->order; mode++)
        described->extents[mode] = extent_of(network, term->labels[mode], whole);
    weft_iter iter = {NULL, network->graph.dtype, term->order, described->extents, term->strides,
                      0};
    described->operand = (weft_operand){iter, term->labels, term->conjugate};
}

size_t weft_term_make_dense(const weft_network *network, bool whole, weft_term *term)
{
    int64_t size = 1;
    for (int mode = 0; mode < term->order; mode++) {
        term->strides[mode] = size;
        size *= extent_of(network, term->labels[mode], whole);
    }
    return (size_t)weft_round_up(size * (int64_t)weft_dtype_size(network->graph.dtype), WEFT_LINE);
}

weft_status weft_step_product(const weft_network *network, const weft_context *ctx,
                              const weft_step *step, const weft_term *result, weft_product *product)
{
    weft_described a, b, c;
    weft_term_describe(network, weft_source_term(network, step->sources[0]), false, &a);
    weft_term_describe(network, weft_source_term(network, step->sources[1]), false, &b);
    weft_term_describe(network, result, false, &c);
    const weft_operand inputs[2] = {a.operand, b.operand};
    return weft_product_make(network->graph.operation, ctx, step->count, inputs, c.operand,
                             product);
}

static double flops_of(const weft_step *step)
{
    return weft_flops((double)step->product.terms, step->count == 2 && step->product.sum_terms > 1);
}

weft_status weft_steps_plan(weft_network *network, const weft_context *ctx)
{
    int inputs = network->graph.count;
    size_t heights[2] = {0, 0};
    for (int number = 0; number < network->step_count; number++) {
        weft_step *step = &network->steps[number];
        bool last = number == network->step_count - 1;
        step->bytes = last ? 0 : weft_term_make_dense(network, false, &step->result);
        heights[step->stack] += step->bytes;
        if (heights[step->stack] > SIZE_MAX / 8)
            return WEFT_FAIL(WEFT_ERROR_LIMIT, "%s: the size of the intermediates overflows",
                             network->graph.operation);
        step->top[0] = heights[0];
        step->top[1] = heights[1];
        for (int i = 0; i < step->count; i++)
            if (step->sources[i] >= inputs)
                heights[!step->stack] -= network->steps[step->sources[i] - inputs].bytes;
        WEFT_TRY(weft_step_product(network, ctx, step, &step->result, &step->product));
        step->flops = flops_of(step);
    }
    return WEFT_OK;
}

size_t weft_step_workspace(const weft_step *step, const weft_product *product, bool all_threads)
{
    int64_t own = (int64_t)(all_threads ? weft_product_workspace(product, product->chosen.threads)
                                        : weft_product_least_workspace(product));
    /* The last line is for aligning the whole. */
    return step->top[0] + step->top[1] + (size_t)weft_round_up(own, WEFT_LINE) + WEFT_LINE;
}

size_t weft_steps_workspace(const weft_network *network, bool all_threads)
{
    size_t most = 0;
    for (int number = 0; number < network->step_count; number++) {
        const weft_step *step = &network->steps[number];
        size_t size = weft_step_workspace(step, &step->product, all_threads);
        most = size > most ? size : most;
    }
    return most;
}

size_t weft_network_workspace(const weft_network *network)
{
    size_t size = weft_steps_workspace(network, true);
    if (network->fusion.whole && weft_fusion_workspace(network) > size)
        size = weft_fusion_workspace(network);
    return size < network->ctx.workspace_limit ? size : network->ctx.workspace_limit;
}

double weft_network_slices(const weft_network *network)
{
    double slices = 1;
    for (int label = 0; label < network->graph.label_count; label++)
        slices *= (double)network->graph.labels[label].extent / (double)network->widths[label];
    return slices;
}

double weft_network_flops(const weft_network *network)
{
    double flops = 0;
    for (int number = 0; number < network->step_count; number++)
        flops += network->steps[number].flops;
    return flops * weft_network_slices(network);
}

double weft_network_price(const weft_network *network)
{
    double nanoseconds = 0;
    for (int number = 0; number < network->step_count; number++)
        nanoseconds += network->steps[number].product.chosen.nanoseconds;
    return nanoseconds;
}
