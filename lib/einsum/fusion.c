#include "einsum/fusion.h"

#include "base/arithmetic.h"
#include "base/error.h"
#include "base/memory.h"
#include "einsum/steps.h"
#include "runtime/tasks.h"

#include <math.h>

/* In bytes. A slice's intermediates, and the inputs that every slice reads whole, fit in the
 * smallest second-level cache together. A shorter run of an operand is read slowly. */
enum { SLICE_BYTES = 128 << 10, SHARED_BYTES = 96 << 10, SHORTEST_RUN = 512 };

/* With fewer slices the intermediates are in cache anyway, and a large team would wait. */
enum { LEAST_SLICES = 64 };

/* Bounds the arrays below. Larger networks seldom have one mode that runs through all steps. */
enum { MOST_INPUTS = 32 };

/* Steps that lack the mode are repeated for each slice. */
static const double most_repeated_flops = 1.05;

/* In bytes, from one index of a label to the next. */
static int64_t step_of(const weft_graph *graph, int operand, int label)
{
    int mode = weft_term_mode(&graph->terms[operand], label);
    return mode < 0 ? 0
                    : graph->terms[operand].strides[mode] * (int64_t)weft_dtype_size(graph->dtype);
}

/* The width of the slices along a label, or 0 if it does not suit. */
static int64_t width_along(const weft_network *network, int label)
{
    const weft_graph *graph = &network->graph;
    double element = (double)weft_dtype_size(graph->dtype), most = 0, shared = 0;
    for (const weft_step *step = network->steps; step < network->steps + network->step_count;
         step++) {
        most = fmax(most, (double)(step->top[0] + step->top[1]));
        shared += weft_term_mode(&step->result, label) < 0 ? (double)step->bytes : 0;
    }
    int64_t extent = graph->labels[label].extent;
    if (most < (double)LEAST_SLICES * SLICE_BYTES || extent < LEAST_SLICES)
        return 0;
    /* Cores with AVX-512 mostly have twice that cache, and the shared inputs take no more of it. */
    double bytes = SLICE_BYTES * (weft_context_isa(&network->ctx) == WEFT_ISA_AVX512 ? 3 : 1);
    int64_t width = weft_min((int64_t)((double)extent * bytes / most), extent / LEAST_SLICES);
    width = width > 32 ? width / 16 * 16 : weft_max(width, 1);
    for (int operand = 0; operand <= graph->count; operand++) {
        int64_t step = weft_magnitude(step_of(graph, operand, label));
        if (step == 0)
            shared += weft_term_size(network, &graph->terms[operand]) * element;
        else if (step * width < SHORTEST_RUN)
            return 0;
    }
    return shared <= SHARED_BYTES ? width : 0;
}

/* A network for one thread, whose label `name` has this extent. */
static weft_status plan_slice(const weft_network *whole, const weft_operand *inputs,
                              weft_operand output, int name, int64_t extent, weft_network **slice)
{
    const weft_graph *graph = &whole->graph;
    size_t size = (size_t)(graph->count + 1) * sizeof(weft_described);
    void *memory;
    WEFT_TRY(weft_allocate(graph->operation, graph->allocator, size, &memory));
    weft_described *narrowed = memory;
    weft_operand operands[MOST_INPUTS + 1];
    for (int i = 0; i <= graph->count; i++) {
        const weft_operand *given = i < graph->count ? &inputs[i] : &output;
        for (int mode = 0; mode < given->iter.order; mode++)
            narrowed[i].extents[mode] = given->labels[mode] == name
                                            ? weft_min(given->iter.extents[mode], extent)
                                            : given->iter.extents[mode];
        operands[i] = *given;
        operands[i].iter.extents = narrowed[i].extents;
    }
    weft_context serial = whole->ctx;
    serial.threads = 1;
    weft_status status = weft_network_create(graph->operation, &serial, graph->count, operands,
                                             operands[graph->count], slice);
    weft_release(graph->allocator, memory, size);
    return status;
}

weft_status weft_fuse(weft_network *network, const weft_operand *inputs, weft_operand output)
{
    const weft_graph *graph = &network->graph;
    const weft_term *result = &graph->terms[graph->count];
    weft_fusion *fusion = &network->fusion;
    /* Under a limit, the network has chosen its order and its slices for that. */
    if (graph->empty || graph->count < 3 || graph->count > MOST_INPUTS ||
        network->ctx.workspace_limit != SIZE_MAX)
        return WEFT_OK;
    int64_t slowest = 0;
    for (int mode = 0; mode < result->order; mode++) {
        int64_t width = width_along(network, result->labels[mode]);
        if (width > 0 && weft_magnitude(result->strides[mode]) > slowest) {
            slowest = weft_magnitude(result->strides[mode]);
            fusion->label = result->labels[mode];
            fusion->width = width;
        }
    }
    if (slowest == 0)
        return WEFT_OK;
    int name = graph->labels[fusion->label].name;
    int64_t extent = graph->labels[fusion->label].extent;
    fusion->slices = weft_divide_up(extent, fusion->width);
    WEFT_TRY(plan_slice(network, inputs, output, name, fusion->width, &fusion->whole));
    if (weft_network_flops(fusion->whole) * (double)extent / (double)fusion->width >
        most_repeated_flops * weft_network_flops(network))
        weft_fusion_free(network);
    else if (extent % fusion->width != 0)
        WEFT_TRY(plan_slice(network, inputs, output, name, extent % fusion->width, &fusion->last));
    return WEFT_OK;
}

void weft_fusion_free(weft_network *network)
{
    weft_network_free(network->fusion.whole);
    weft_network_free(network->fusion.last);
    network->fusion.whole = network->fusion.last = NULL;
}

static weft_workspace workspace_of(const weft_network *network)
{
    const weft_fusion *fusion = &network->fusion;
    double nanoseconds = 0;
    for (int number = 0; number < fusion->whole->step_count; number++)
        nanoseconds += fusion->whole->steps[number].product.chosen.nanoseconds;
    size_t each = weft_network_workspace(fusion->whole);
    size_t last = fusion->last ? weft_network_workspace(fusion->last) : 0;
    return (weft_workspace){.each = each > last ? each : last,
                            .workers = weft_workers_for(&network->ctx, fusion->slices,
                                                        nanoseconds * (double)fusion->slices)};
}

size_t weft_fusion_workspace(const weft_network *network)
{
    weft_workspace workspace = workspace_of(network);
    return weft_workspace_size(0, workspace.each, workspace.workers);
}

typedef struct job {
    const weft_network *network;
    weft_workspace workspace;
    weft_scalar alpha, beta;
    const void *const *inputs;
    char *output;
} job;

static void run_slices(void *argument, int worker, int64_t first, int64_t end)
{
    const job *work = argument;
    const weft_graph *graph = &work->network->graph;
    const weft_fusion *fusion = &work->network->fusion;
    weft_buffer own = {weft_workspace_part(&work->workspace, worker), work->workspace.each};
    for (int64_t slice = first; slice < end; slice++) {
        const void *inputs[MOST_INPUTS];
        int64_t index = slice * fusion->width;
        for (int i = 0; i < graph->count; i++)
            inputs[i] = (const char *)work->inputs[i] + index * step_of(graph, i, fusion->label);
        /* The arguments are checked and the workspace is enough, so this cannot fail. */
        (void)weft_network_execute(
            fusion->last && slice == fusion->slices - 1 ? fusion->last : fusion->whole, &own,
            work->alpha, inputs, work->beta,
            work->output + index * step_of(graph, graph->count, fusion->label));
    }
}

weft_status weft_fusion_execute(const weft_network *network, const weft_buffer *supplied,
                                weft_scalar alpha, const void *const *inputs, weft_scalar beta,
                                void *output)
{
    job work = {network, workspace_of(network), alpha, beta, inputs, output};
    WEFT_TRY(
        weft_workspace_acquire(network->graph.operation, &network->ctx, supplied, &work.workspace));
    weft_run_tasks(&network->ctx, work.workspace.workers, network->fusion.slices, 1, run_slices,
                   &work);
    weft_workspace_release(&network->ctx, &work.workspace);
    return WEFT_OK;
}
