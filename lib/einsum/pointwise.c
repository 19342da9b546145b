#include "einsum/pointwise.h"

#include "base/arithmetic.h"
#include "base/error.h"
#include "einsum/fusion.h"
#include "runtime/tasks.h"
#include "runtime/topology.h"

/* In bytes. A shorter run does not repay a call of the leaf, or the lines at its ends that are not
 * streamed. A longer one is cut into pieces for the split. */
enum { SHORTEST_RUN = 256, SHORTEST_STREAM = 1024, PIECE_BYTES = 16 << 10 };

typedef struct job {
    const weft_network *network;
    const weft_product_kernels *kernels;
    weft_scaling scaling;
    weft_factor_list first;          /* the factors of the first run */
    int operands[WEFT_MOST_FACTORS]; /* which input each of them is */
    char *output;
    int modes; /* of a run */
    int64_t elements, pieces;
} job;

static int64_t stride_along(const weft_term *term, int label)
{
    int mode = weft_term_mode(term, label);
    return mode < 0 ? 0 : term->strides[mode];
}

static bool is_run(const weft_graph *graph, int operand)
{
    return stride_along(&graph->terms[operand], graph->terms[graph->count].labels[0]) != 0;
}

/* Whether a label continues the runs that have so many elements. */
static bool continues_runs(const weft_graph *graph, int label, int64_t elements)
{
    for (int operand = 0; operand <= graph->count; operand++)
        if (stride_along(&graph->terms[operand], label) != (is_run(graph, operand) ? elements : 0))
            return false;
    return true;
}

/* Of the output, that form a run. */
static int count_run_modes(const weft_graph *graph, int64_t *elements)
{
    const weft_term *result = &graph->terms[graph->count];
    int modes = 0;
    *elements = 1;
    while (modes < result->order && continues_runs(graph, result->labels[modes], *elements))
        *elements *= graph->labels[result->labels[modes++]].extent;
    return modes;
}

bool weft_is_pointwise(const weft_network *network)
{
    const weft_graph *graph = &network->graph;
    int64_t elements;
    if (graph->count > WEFT_MOST_FACTORS || graph->terms[graph->count].order < graph->label_count ||
        count_run_modes(graph, &elements) == 0)
        return false;
    int runs = 0;
    for (int input = 0; input < graph->count; input++)
        runs += is_run(graph, input);
    return runs >= 1 && runs <= WEFT_MOST_RUNS &&
           elements >= SHORTEST_RUN / (int64_t)weft_dtype_size(graph->dtype);
}

/* The runs along the first mode beyond them. */
typedef struct row {
    int64_t left; /* the runs after the present one */
    weft_factor_list factors;
    char *output;
    int64_t steps[WEFT_MOST_FACTORS], output_step;
} row;

static row row_at(const job *work, int64_t run)
{
    const weft_graph *graph = &work->network->graph;
    const weft_term *result = &graph->terms[graph->count];
    const int inner = work->modes;
    row found = {.factors = work->first, .output = work->output};
    for (int mode = inner; mode < result->order; mode++) {
        const int label = result->labels[mode];
        const int64_t extent = graph->labels[label].extent, index = run % extent;
        run /= extent;
        for (int i = 0; i < graph->count; i++) {
            int64_t step = weft_step_along(graph, work->operands[i], label);
            found.factors.data[i] += index * step;
            found.steps[i] = mode == inner ? step : found.steps[i];
        }
        found.output += index * weft_step_along(graph, graph->count, label);
        if (mode == inner) {
            found.output_step = weft_step_along(graph, graph->count, label);
            found.left = extent - 1 - index;
        }
    }
    return found;
}

static void multiply_pieces(const job *work, const row *at, int64_t first, int64_t end)
{
    if (end - first == work->pieces) {
        work->kernels->multiply_factors(&at->factors, &work->scaling, at->output);
        return;
    }
    const int64_t element = work->first.bytes / work->elements;
    const int64_t start = weft_part_start(work->elements, work->pieces, first) * element;
    weft_factor_list factors = at->factors;
    for (int i = 0; i < factors.runs; i++)
        factors.data[i] += start;
    factors.bytes = weft_part_start(work->elements, work->pieces, end) * element - start;
    work->kernels->multiply_factors(&factors, &work->scaling, at->output + start);
}

static void run_pieces(void *argument, int worker, int64_t first, int64_t end)
{
    (void)worker;
    const job *work = argument;
    int64_t run = first / work->pieces, piece = first % work->pieces;
    for (row at = row_at(work, run);; piece = 0) {
        int64_t count = weft_min(work->pieces - piece, end - first);
        multiply_pieces(work, &at, piece, piece + count);
        if ((first += count) == end)
            break;
        run++;
        if (at.left-- == 0) {
            at = row_at(work, run);
            continue;
        }
        for (int i = 0; i < at.factors.count; i++)
            at.factors.data[i] += at.steps[i];
        at.output += at.output_step;
    }
    if (work->first.stream)
        work->kernels->fence();
}

static void list_factors(job *work, const void *const *inputs)
{
    const weft_graph *graph = &work->network->graph;
    weft_factor_list *list = &work->first;
    for (int singles = 0; singles <= 1; singles++) {
        list->runs = list->count;
        for (int input = 0; input < graph->count; input++) {
            if (is_run(graph, input) == singles)
                continue;
            work->operands[list->count] = input;
            list->conjugate |= (unsigned)graph->terms[input].conjugate << list->count;
            list->data[list->count++] = inputs[input];
        }
    }
}

weft_status weft_pointwise_execute(const weft_network *network, weft_scalar alpha,
                                   const void *const *inputs, weft_scalar beta, void *output)
{
    /* What a core moves in its own caches. */
    enum { BYTES_PER_NANOSECOND = 64 };
    const weft_context *ctx = &network->ctx;
    const weft_graph *graph = &network->graph;
    const weft_term *result = &graph->terms[graph->count];
    job work = {.network = network,
                .kernels = weft_product_kernels_for(weft_context_isa(ctx), graph->dtype),
                .output = output};
    WEFT_TRY(weft_product_scaling(&network->scaling, &alpha, &beta, &work.scaling));
    list_factors(&work, inputs);
    int64_t runs = 1;
    work.modes = count_run_modes(graph, &work.elements);
    for (int mode = work.modes; mode < result->order; mode++)
        runs *= graph->labels[result->labels[mode]].extent;
    work.first.bytes = work.elements * (int64_t)weft_dtype_size(graph->dtype);
    work.pieces = weft_divide_up(work.first.bytes, ctx->eager ? SHORTEST_STREAM : PIECE_BYTES);
    const double bytes = (double)runs * (double)work.first.bytes;
    const int workers = weft_workers_for(ctx, runs * work.pieces,
                                         bytes * (work.first.runs + 1) / BYTES_PER_NANOSECOND);
    work.first.stream =
        work.scaling.beta_is_zero &&
        (ctx->eager || (work.first.bytes >= SHORTEST_STREAM &&
                        weft_should_stream(weft_machine_for(ctx, bytes), bytes, workers, true)));
    weft_run_tasks(ctx, workers, runs * work.pieces, 1, run_pieces, &work);
    return WEFT_OK;
}
