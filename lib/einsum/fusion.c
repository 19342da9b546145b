/* Choosing the slices. */
#include "einsum/fusion.h"

#include "base/arithmetic.h"
#include "base/error.h"
#include "base/memory.h"
#include "einsum/bilinear.h"
#include "einsum/pointwise.h"
#include "einsum/steps.h"

#include <math.h>

/* In bytes. A coarse slice's intermediates, and the inputs that every slice reads whole, fit in the
 * smallest second-level cache together. A shorter run of an operand is read slowly. */
enum { COARSE_BYTES = 128 << 10, SHARED_BYTES = 96 << 10, SHORTEST_RUN = 512 };

/* All that a fine slice touches fits in the smallest first-level cache, with room to spare. */
enum { FINE_BYTES = 19 << 10 };

/* With fewer slices the intermediates are in cache anyway, and a large team would wait. */
enum { LEAST_SLICES = 64 };

/* Steps that lack a cut mode are repeated for each slice. */
static const double most_repeated_flops = 1.05;

/* In nanoseconds for each byte that a slice moves. Memory takes about a fifth of this, so beyond it
 * there is little to hide, and larger products run better. */
static const double most_fine_price = 0.25;

int64_t weft_step_along(const weft_graph *graph, int operand, int label)
{
    int mode = weft_term_mode(&graph->terms[operand], label);
    return mode < 0 ? 0
                    : graph->terms[operand].strides[mode] * (int64_t)weft_dtype_size(graph->dtype);
}

static int64_t extent_in_slice(const weft_network *network, int label)
{
    const weft_fusion *fusion = &network->fusion;
    int cut = weft_find_label(fusion->cuts, fusion->labels, label);
    return cut < 0 ? network->graph.labels[label].extent : cut == 0 ? fusion->width : 1;
}

static double bytes_in_slice(const weft_network *network, const weft_term *term)
{
    double bytes = (double)weft_dtype_size(network->graph.dtype);
    for (int mode = 0; mode < term->order; mode++)
        bytes *= (double)extent_in_slice(network, term->labels[mode]);
    return bytes;
}

/* Of the inputs and of every step's result. */
static double all_bytes_in_slice(const weft_network *network)
{
    double bytes = 0;
    for (int source = 0; source < network->graph.count + network->step_count; source++)
        bytes += bytes_in_slice(network, weft_source_term(network, source));
    return bytes;
}

static double most_intermediate_bytes(const weft_network *network)
{
    double most = 0;
    for (int number = 0; number < network->step_count; number++)
        most = fmax(most, (double)(network->steps[number].top[0] + network->steps[number].top[1]));
    return most;
}

/* Whole microtiles or vectors, unless that would lose much. */
static int64_t round_width(int64_t width)
{
    int64_t unit = width > 256 ? 64 : width > 32 ? 16 : 1;
    return weft_max(width / unit * unit, 1);
}

/* Whether an operand's slice is one run, which begins at its first element. */
static bool slice_is_run(const weft_network *network, const weft_term *term)
{
    int64_t run = 1;
    for (int mode = 0; mode < term->order; mode++) {
        int64_t extent = extent_in_slice(network, term->labels[mode]);
        if (extent > 1 && term->strides[mode] != run)
            return false;
        run *= extent;
    }
    return true;
}

static bool is_cut(const weft_network *network, int operand)
{
    const weft_fusion *fusion = &network->fusion;
    for (int cut = 0; cut < fusion->cuts; cut++)
        if (weft_step_along(&network->graph, operand, fusion->labels[cut]) != 0)
            return true;
    return false;
}

/* Takes one index of each of the output's slowest modes, until a few of the next one fit. */
static bool cut_finely(weft_network *network)
{
    const weft_graph *graph = &network->graph;
    const weft_term *result = &graph->terms[graph->count];
    weft_fusion *fusion = &network->fusion;
    if (most_intermediate_bytes(network) < (double)LEAST_SLICES * FINE_BYTES)
        return false;
    fusion->width = 1;
    fusion->cuts = 0;
    double one;
    do {
        if (fusion->cuts == WEFT_FUSED_CUTS || fusion->cuts == result->order)
            return false;
        fusion->cuts++;
        for (int cut = 0; cut < fusion->cuts; cut++)
            fusion->labels[cut] = result->labels[result->order - fusion->cuts + cut];
        one = all_bytes_in_slice(network);
    } while (one > FINE_BYTES);
    fusion->width = 2;
    int64_t most = 1 + (int64_t)((FINE_BYTES - one) / (all_bytes_in_slice(network) - one));
    int64_t extent = graph->labels[fusion->labels[0]].extent;
    fusion->width = weft_min(round_width(most), extent);
    for (int operand = 0; operand <= graph->count; operand++)
        if (is_cut(network, operand) && !slice_is_run(network, &graph->terms[operand]))
            return false;
    return true;
}

static bool fine_slices_pay(const weft_network *network)
{
    double moved = 0;
    for (int operand = 0; operand <= network->graph.count; operand++)
        if (is_cut(network, operand))
            moved += bytes_in_slice(network, &network->graph.terms[operand]);
    return weft_network_price(network->fusion.whole) <= most_fine_price * moved;
}

/* The width of coarse slices along a label, or 0 if it does not suit. */
static int64_t width_along(const weft_network *network, int label)
{
    const weft_graph *graph = &network->graph;
    double element = (double)weft_dtype_size(graph->dtype), shared = 0;
    double most = most_intermediate_bytes(network);
    for (const weft_step *step = network->steps; step < network->steps + network->step_count;
         step++)
        shared += weft_term_mode(&step->result, label) < 0 ? (double)step->bytes : 0;
    int64_t extent = graph->labels[label].extent;
    if (most < (double)LEAST_SLICES * COARSE_BYTES || extent < LEAST_SLICES)
        return 0;
    /* Cores with AVX-512 mostly have twice that cache, and the shared inputs take no more of it. */
    double bytes = COARSE_BYTES * (weft_context_isa(&network->ctx) == WEFT_ISA_AVX512 ? 3 : 1);
    int64_t width =
        round_width(weft_min((int64_t)((double)extent * bytes / most), extent / LEAST_SLICES));
    for (int operand = 0; operand <= graph->count; operand++) {
        int64_t step = weft_magnitude(weft_step_along(graph, operand, label));
        if (step == 0)
            shared += weft_term_size(network, &graph->terms[operand]) * element;
        else if (step * width < SHORTEST_RUN)
            return 0;
    }
    return shared <= SHARED_BYTES ? width : 0;
}

/* Along the slowest mode of the output that suits. */
static bool cut_coarsely(weft_network *network)
{
    const weft_term *result = &network->graph.terms[network->graph.count];
    weft_fusion *fusion = &network->fusion;
    fusion->cuts = 1;
    for (int mode = result->order; mode-- > 0;) {
        fusion->labels[0] = result->labels[mode];
        fusion->width = width_along(network, fusion->labels[0]);
        if (fusion->width > 0)
            return true;
    }
    return false;
}

/* A network for one thread and a slice of this width. */
static weft_status plan_slice(const weft_network *whole, const weft_operand *inputs,
                              weft_operand output, int64_t width, weft_network **slice)
{
    const weft_graph *graph = &whole->graph;
    const weft_fusion *fusion = &whole->fusion;
    size_t size = (size_t)(graph->count + 1) * sizeof(weft_described);
    void *memory;
    WEFT_TRY(weft_allocate(graph->operation, graph->allocator, size, &memory));
    weft_described *narrowed = memory;
    weft_operand operands[WEFT_FUSED_INPUTS + 1];
    for (int i = 0; i <= graph->count; i++) {
        operands[i] = i < graph->count ? inputs[i] : output;
        for (int mode = 0; mode < operands[i].iter.order; mode++) {
            int64_t extent = operands[i].iter.extents[mode];
            for (int cut = 0; cut < fusion->cuts; cut++)
                if (operands[i].labels[mode] == graph->labels[fusion->labels[cut]].name)
                    extent = weft_min(extent, cut == 0 ? width : 1);
            narrowed[i].extents[mode] = extent;
        }
        operands[i].iter.extents = narrowed[i].extents;
    }
    weft_context serial = whole->ctx;
    serial.threads = 1;
    serial.repeats = true;
    weft_status status = weft_network_create(graph->operation, &serial, graph->count, operands,
                                             operands[graph->count], slice);
    weft_release(graph->allocator, memory, size);
    return status;
}

/* For the present cuts. Leaves the network unfused if they do not pay. */
static weft_status plan_slices(weft_network *network, const weft_operand *inputs,
                               weft_operand output)
{
    weft_fusion *fusion = &network->fusion;
    const weft_label *labels = network->graph.labels;
    int64_t extent = labels[fusion->labels[0]].extent, rows = 1;
    for (int cut = 1; cut < fusion->cuts; cut++)
        rows *= labels[fusion->labels[cut]].extent;
    fusion->slices = rows * weft_divide_up(extent, fusion->width);
    WEFT_TRY(plan_slice(network, inputs, output, fusion->width, &fusion->whole));
    double slices = (double)rows * (double)extent / (double)fusion->width;
    if (weft_network_flops(fusion->whole) * slices >
            most_repeated_flops * weft_network_flops(network) ||
        (fusion->fine && !fine_slices_pay(network)))
        weft_fusion_free(network);
    else if (extent % fusion->width != 0)
        WEFT_TRY(plan_slice(network, inputs, output, extent % fusion->width, &fusion->last));
    return WEFT_OK;
}

weft_status weft_fuse(weft_network *network, const weft_operand *inputs, weft_operand output)
{
    const weft_graph *graph = &network->graph;
    weft_fusion *fusion = &network->fusion;
    if (graph->empty || graph->count < 3)
        return WEFT_OK;
    network->single_pass = weft_is_pointwise(network)  ? weft_pointwise_execute
                           : weft_is_bilinear(network) ? weft_bilinear_execute
                                                       : NULL;
    /* Under a limit, the network has chosen its order and its slices for that. */
    if (network->single_pass || graph->count > WEFT_FUSED_INPUTS ||
        network->ctx.workspace_limit != SIZE_MAX)
        return WEFT_OK;
    fusion->fine = cut_finely(network);
    if (fusion->fine)
        WEFT_TRY(plan_slices(network, inputs, output));
    if (fusion->whole)
        return WEFT_OK;
    fusion->fine = false;
    return cut_coarsely(network) ? plan_slices(network, inputs, output) : WEFT_OK;
}

void weft_fusion_free(weft_network *network)
{
    weft_network_free(network->fusion.whole);
    weft_network_free(network->fusion.last);
    network->fusion.whole = network->fusion.last = NULL;
}
