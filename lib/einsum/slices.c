/* Running the slices of a fused network. A fine one takes under a microsecond, so all that they
 * have in common is worked out beforehand. */
#include "base/arithmetic.h"
#include "base/error.h"
#include "contract/stage.h"
#include "einsum/fusion.h"
#include "einsum/steps.h"
#include "runtime/tasks.h"
#include "runtime/topology.h"

enum { MOST_OPERANDS = WEFT_FUSED_INPUTS + 1, MOST_STEPS = 2 * WEFT_FUSED_INPUTS };

/* A part of an operand's next slice, from the start of its present one. */
typedef struct part {
    int operand;
    int64_t offset, bytes;
} part;

typedef struct job {
    const weft_network *network;
    weft_workspace workspace;
    size_t stacks; /* their bytes, which the stage follows */
    weft_scaling plain, given;
    bool streams;
    const char *data[MOST_OPERANDS];
    int64_t counts[WEFT_FUSED_CUTS];               /* of the slices along each cut */
    int64_t steps[WEFT_FUSED_CUTS][MOST_OPERANDS]; /* in bytes, from one to the next */
    part wanted[MOST_STEPS][WEFT_STREAMS];         /* what each step asks for */
} job;

static int64_t bytes_of(const weft_network *network, int operand)
{
    return (int64_t)weft_term_size(network, &network->graph.terms[operand]) *
           (int64_t)weft_dtype_size(network->graph.dtype);
}

static size_t size_of_stacks(const weft_fusion *fusion)
{
    size_t whole = weft_network_workspace(fusion->whole);
    size_t last = fusion->last ? weft_network_workspace(fusion->last) : 0;
    return whole > last ? whole : last;
}

static weft_workspace workspace_of(const weft_network *network)
{
    const weft_fusion *fusion = &network->fusion;
    size_t stage = sizeof(weft_stage) + (size_t)bytes_of(fusion->whole, network->graph.count);
    double nanoseconds = weft_network_price(fusion->whole) * (double)fusion->slices;
    return (weft_workspace){.each = size_of_stacks(fusion) + (fusion->fine ? stage : 0),
                            .workers =
                                weft_workers_for(&network->ctx, fusion->slices, nanoseconds)};
}

size_t weft_fusion_workspace(const weft_network *network)
{
    weft_workspace workspace = workspace_of(network);
    return weft_workspace_size(0, workspace.each, workspace.workers);
}

/* Cuts the next slices of the operands that outgrow a core's cache into parts of about one size,
 * and deals them to the steps. */
static void deal_parts(job *work, const weft_machine *machine)
{
    const weft_network *network = work->network, *slice = network->fusion.whole;
    const int operands = network->graph.count + !work->streams;
    int64_t bytes[MOST_OPERANDS], parts[MOST_OPERANDS] = {0};
    for (int operand = 0; operand < operands; operand++) {
        bool is_far = network->ctx.eager || (double)bytes_of(network, operand) > machine->l2;
        bytes[operand] = is_far && work->steps[0][operand] != 0 ? bytes_of(slice, operand) : 0;
    }
    const int places = slice->step_count * WEFT_STREAMS;
    for (int place = 0; place < places; place++) {
        int largest = 0;
        for (int operand = 1; operand < operands; operand++)
            if (bytes[operand] * (2 * parts[largest] + 1) >
                bytes[largest] * (2 * parts[operand] + 1))
                largest = operand;
        parts[largest]++;
    }
    for (int operand = 0, place = 0; operand < operands; operand++)
        for (int64_t i = 0; i < parts[operand]; i++, place++) {
            int64_t size = weft_divide_up(bytes[operand], parts[operand]);
            work->wanted[place % slice->step_count][place / slice->step_count] =
                (part){operand, work->steps[0][operand] + i * size, size};
        }
}

static void run_slice(const job *work, const weft_network *slice, const char *const *data,
                      char *memory)
{
    const int inputs = slice->graph.count;
    const weft_stacks stacks = {memory, memory + work->stacks};
    weft_stage *stage = (void *)stacks.end;
    char *output = (char *)data[inputs];
    bool asks = work->network->fusion.fine && slice == work->network->fusion.whole;
    for (int number = 0; number < slice->step_count; number++) {
        const weft_step *step = &slice->steps[number];
        const bool last = number == slice->step_count - 1;
        const void *sources[2];
        for (int i = 0; i < 2; i++)
            sources[i] = step->sources[i] < inputs
                             ? data[step->sources[i]]
                             : weft_step_place(&slice->steps[step->sources[i] - inputs], stacks);
        weft_wanted wanted[WEFT_STREAMS];
        for (int i = 0; asks && i < WEFT_STREAMS; i++) {
            const part *next = &work->wanted[number][i];
            wanted[i] = (weft_wanted){data[next->operand] + next->offset, next->bytes};
        }
        weft_buffer room = weft_step_room(step, stacks);
        weft_product_repeat(&step->product, &room, last ? &work->given : &work->plain, sources,
                            !last           ? weft_step_place(step, stacks)
                            : work->streams ? stage->data
                                            : output,
                            asks ? wanted : NULL);
    }
    if (work->streams)
        weft_stage_stream(stage, slice->steps->product.chosen.kernels->isa, output,
                          bytes_of(slice, inputs));
}

static void run_slices(void *argument, int worker, int64_t first, int64_t end)
{
    const job *work = argument;
    const weft_fusion *fusion = &work->network->fusion;
    const int operands = work->network->graph.count + 1;
    char *memory = weft_workspace_part(&work->workspace, worker);
    weft_stage *stage = (void *)(memory + work->stacks);
    if (work->streams)
        weft_stage_open(stage);
    for (int64_t slice = first; slice < end;) {
        const char *data[MOST_OPERANDS];
        for (int operand = 0; operand < operands; operand++)
            data[operand] = work->data[operand];
        int64_t rest = slice;
        for (int cut = 0; cut < fusion->cuts; rest /= work->counts[cut++])
            for (int operand = 0; operand < operands; operand++)
                data[operand] += rest % work->counts[cut] * work->steps[cut][operand];
        for (int64_t left = work->counts[0] - slice % work->counts[0];;) {
            run_slice(work, --left == 0 && fusion->last ? fusion->last : fusion->whole, data,
                      memory);
            if (++slice == end || left == 0)
                break;
            for (int operand = 0; operand < operands; operand++)
                data[operand] += work->steps[0][operand];
        }
    }
    if (work->streams)
        weft_stage_flush(stage, fusion->whole->steps->product.chosen.kernels->isa);
}

static void describe_slices(job *work)
{
    const weft_network *network = work->network;
    const weft_graph *graph = &network->graph;
    const weft_fusion *fusion = &network->fusion;
    for (int cut = 0; cut < fusion->cuts; cut++) {
        int64_t width = cut == 0 ? fusion->width : 1;
        work->counts[cut] = weft_divide_up(graph->labels[fusion->labels[cut]].extent, width);
        for (int operand = 0; operand <= graph->count; operand++)
            work->steps[cut][operand] =
                width * weft_step_along(graph, operand, fusion->labels[cut]);
    }
    double bytes = (double)bytes_of(network, graph->count);
    const weft_machine *machine = weft_machine_for(&network->ctx, bytes);
    work->streams =
        fusion->fine && work->given.beta_is_zero &&
        (network->ctx.eager || weft_should_stream(machine, bytes / machine->streamed_stage,
                                                  work->workspace.workers, false));
    if (fusion->fine)
        deal_parts(work, machine);
}

weft_status weft_fusion_execute(const weft_network *network, const weft_buffer *supplied,
                                weft_scalar alpha, const void *const *inputs, weft_scalar beta,
                                void *output)
{
    const weft_graph *graph = &network->graph;
    const weft_product *product = &network->fusion.whole->steps->product;
    job work;
    work.network = network;
    work.workspace = workspace_of(network);
    work.stacks = size_of_stacks(&network->fusion);
    WEFT_TRY(weft_product_scaling(product, &weft_one, &weft_zero, &work.plain));
    WEFT_TRY(weft_product_scaling(product, &alpha, &beta, &work.given));
    for (int operand = 0; operand <= graph->count; operand++)
        work.data[operand] = operand < graph->count ? inputs[operand] : output;
    describe_slices(&work);
    WEFT_TRY(weft_workspace_acquire(graph->operation, &network->ctx, supplied, &work.workspace));
    weft_run_tasks(&network->ctx, work.workspace.workers, network->fusion.slices, 1, run_slices,
                   &work);
    weft_workspace_release(&network->ctx, &work.workspace);
    return WEFT_OK;
}
