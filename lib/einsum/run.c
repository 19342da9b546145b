/* Running a network. Every check and the one allocation come before the first step. */
#include "base/arithmetic.h"
#include "einsum/fusion.h"
#include "einsum/operands.h"
#include "einsum/steps.h"
#include "elementwise/update.h"
#include "iter/check.h"

typedef struct call {
    const weft_network *network;
    const void *const *inputs;
    weft_scalar alpha, beta;

    /* Where the last step writes, and how. */
    char *output;
    const weft_term *output_term;
    const weft_product *last;

    weft_stacks stacks;

    int cut_count;
    struct cut {
        int label;
        int64_t index; /* at which the present slice begins */
    } cuts[WEFT_MAX_CUTS];
} call;

/* In bytes, from an operand's data to its present slice. */
static int64_t slice_offset(const call *args, const weft_term *term)
{
    int64_t offset = 0;
    for (int i = 0; i < args->cut_count; i++) {
        int mode = weft_term_mode(term, args->cuts[i].label);
        offset += mode < 0 ? 0 : args->cuts[i].index * term->strides[mode];
    }
    return offset * (int64_t)weft_dtype_size(args->network->graph.dtype);
}

static const void *source_data(const call *args, int source)
{
    const weft_graph *graph = &args->network->graph;
    if (source >= graph->count)
        return weft_step_place(&args->network->steps[source - graph->count], args->stacks);
    return (const char *)args->inputs[source] + slice_offset(args, &graph->terms[source]);
}

/* Whether an earlier slice has written the same part of the output. */
static bool continues_sum(const call *args)
{
    for (int i = 0; i < args->cut_count; i++)
        if (args->cuts[i].index > 0 && weft_term_mode(args->output_term, args->cuts[i].label) < 0)
            return true;
    return false;
}

static weft_status run_step(const call *args, const weft_step *step, bool last)
{
    const void *sources[2] = {source_data(args, step->sources[0]),
                              source_data(args, step->sources[1])};
    weft_buffer between = weft_step_room(step, args->stacks);
    if (!last)
        return weft_product_execute(&step->product, &between, &weft_one, sources, &weft_zero,
                                    weft_step_place(step, args->stacks));
    return weft_product_execute(args->last, &between, &args->alpha, sources,
                                continues_sum(args) ? &weft_one : &args->beta,
                                args->output + slice_offset(args, args->output_term));
}

static bool next_slice(call *args)
{
    for (struct cut *cut = args->cuts; cut < args->cuts + args->cut_count; cut++) {
        cut->index += args->network->widths[cut->label];
        if (cut->index < args->network->graph.labels[cut->label].extent)
            return true;
        cut->index = 0;
    }
    return false;
}

static weft_status run_slices(call *args)
{
    const weft_network *network = args->network;
    do {
        for (int number = 0; number < network->step_count; number++)
            WEFT_TRY(run_step(args, &network->steps[number], number == network->step_count - 1));
    } while (next_slice(args));
    return WEFT_OK;
}

static size_t size_of_steps(const call *args, bool all_threads)
{
    const weft_network *network = args->network;
    size_t steps = weft_steps_workspace(network, all_threads);
    size_t last =
        weft_step_workspace(&network->steps[network->step_count - 1], args->last, all_threads);
    return steps > last ? steps : last;
}

/* Finds room for the stacks, with `reserved` bytes before them. `loan` is to be given back. */
static weft_status acquire(call *args, const weft_buffer *supplied, size_t reserved,
                           weft_loan *loan)
{
    const weft_network *network = args->network;
    const char *operation = network->graph.operation;
    size_t limit = supplied ? supplied->size : network->ctx.workspace_limit;
    size_t size = reserved + size_of_steps(args, true);
    if (size > limit) {
        size_t least = reserved + size_of_steps(args, false);
        if (least > limit)
            return WEFT_FAIL(WEFT_ERROR_WORKSPACE, "%s: needs %zu bytes of workspace, but %s %zu",
                             operation, least, supplied ? "was given" : "the limit is", limit);
        size = limit;
    }
    loan->block = NULL;
    if (!supplied)
        WEFT_TRY(weft_borrow(operation, &network->ctx, size, loan));
    char *memory = supplied ? supplied->memory : loan->memory;
    char *start = memory + (-(uintptr_t)memory & (WEFT_LINE - 1));
    args->stacks = (weft_stacks){start + reserved, start + (size / WEFT_LINE - 1) * WEFT_LINE};
    return WEFT_OK;
}

static weft_iter iter_of(const weft_network *network, const weft_term *term, const void *data,
                         weft_described *room)
{
    weft_term_describe(network, term, true, room);
    room->operand.iter.data = (void *)data;
    return room->operand.iter;
}

static weft_status run_in_place(call *args, const weft_buffer *supplied)
{
    weft_loan loan;
    WEFT_TRY(acquire(args, supplied, 0, &loan));
    weft_status status = run_slices(args);
    weft_give_back(&args->network->ctx, &loan);
    return status;
}

/* Computes the product in the workspace, and only then updates the output. Not inlined, so that
 * other calls do not pay for its stack. */
__attribute__((noinline)) static weft_status run_aside(const call *args,
                                                       const weft_buffer *supplied,
                                                       const weft_element *alpha,
                                                       const weft_element *beta)
{
    const weft_network *network = args->network;
    weft_term dense = *args->output_term;
    size_t bytes = weft_term_make_dense(network, true, &dense);
    weft_product last;
    WEFT_TRY(weft_step_product(network, &args->last->ctx, &network->steps[network->step_count - 1],
                               &dense, &last));
    call aside = *args;
    aside.alpha = weft_int(1);
    aside.beta = weft_int(0);
    aside.output_term = &dense;
    aside.last = &last;
    weft_loan loan;
    WEFT_TRY(acquire(&aside, supplied, bytes, &loan));
    aside.output = aside.stacks.start - bytes;
    weft_status status = run_slices(&aside);
    weft_described rooms[2];
    if (status == WEFT_OK)
        weft_update(&network->ctx, alpha, false, iter_of(network, &dense, aside.output, &rooms[0]),
                    beta, iter_of(network, args->output_term, args->output, &rooms[1]));
    weft_give_back(&network->ctx, &loan);
    return status;
}

/* Whether the output overlaps an input that is still read once it is being written. */
static bool output_is_in_the_way(const call *args, bool in_slices)
{
    const weft_network *network = args->network;
    const int *last_sources = network->steps[network->step_count - 1].sources;
    weft_described rooms[2];
    weft_iter output = iter_of(network, args->output_term, args->output, &rooms[0]);
    for (int i = 0; i < network->graph.count; i++) {
        if (!in_slices && i != last_sources[0] && i != last_sources[1])
            continue;
        weft_iter input = iter_of(network, &network->graph.terms[i], args->inputs[i], &rooms[1]);
        if (weft_overlap(&input, &output))
            return true;
    }
    return false;
}

static weft_status check_data(const weft_network *network, const void *const *inputs, void *output)
{
    const weft_graph *graph = &network->graph;
    WEFT_TRY(weft_require(graph->operation, "inputs", inputs));
    for (int operand = 0; operand <= graph->count; operand++) {
        if (operand < graph->count ? inputs[operand] : output)
            continue;
        weft_described room;
        weft_iter iter = iter_of(network, &graph->terms[operand], NULL, &room);
        WEFT_TRY(
            weft_check_input(graph->operation, weft_name_of(graph->count, operand).text, &iter));
    }
    return WEFT_OK;
}

weft_status weft_network_execute(const weft_network *network, const weft_buffer *supplied,
                                 weft_scalar alpha, const void *const *inputs, weft_scalar beta,
                                 void *output)
{
    const weft_graph *graph = &network->graph;
    weft_element factors[2];
    WEFT_TRY(weft_scalar_convert(graph->operation, "alpha", alpha, graph->dtype, &factors[0]));
    WEFT_TRY(weft_scalar_convert(graph->operation, "beta", beta, graph->dtype, &factors[1]));
    WEFT_TRY(check_data(network, inputs, output));
    if (graph->empty || weft_scalar_equals(alpha, 0))
        return weft_product_execute(&network->scaling, supplied, &alpha, inputs, &beta, output);

    call args = {.network = network,
                 .inputs = inputs,
                 .alpha = alpha,
                 .beta = beta,
                 .output = output,
                 .output_term = &graph->terms[graph->count],
                 .last = &network->steps[network->step_count - 1].product};
    for (int label = 0; label < graph->label_count; label++)
        if (network->widths[label] < graph->labels[label].extent)
            args.cuts[args.cut_count++].label = label;
    if (network->single_pass && !output_is_in_the_way(&args, true))
        return network->single_pass(network, alpha, inputs, beta, output);
    if (network->fusion.whole && !output_is_in_the_way(&args, true))
        return weft_fusion_execute(network, supplied, alpha, inputs, beta, output);
    if (output_is_in_the_way(&args, args.cut_count > 0))
        return run_aside(&args, supplied, &factors[0], &factors[1]);
    return run_in_place(&args, supplied);
}
