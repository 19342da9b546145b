/* The end of a product in blocks: adding its branches, mirroring, and writing a redirected output.
 */
#include "base/arithmetic.h"
#include "contract/blocking/partials.h"
#include "contract/blocking/symmetry.h"
#include "elementwise/update.h"
#include "runtime/tasks.h"

typedef struct gathering {
    const weft_blocking *blocking;
    const weft_call *call;
    int64_t piece;           /* the elements of C in a unit */
    const weft_nest *output; /* over the first copy and the real C, if the units deliver */
} gathering;

static bool deliver_run(void *argument, const weft_run *run)
{
    const gathering *g = argument;
    int64_t element = g->blocking->problem->element;
    weft_nest fiber;
    weft_nest_clear(&fiber);
    weft_nest_add(&fiber, (weft_loop){run->count, {run->stride[0], run->stride[1]}});
    weft_deliver(g->blocking, g->call, &fiber, g->call->shared + run->offset[0] * element,
                 g->call->output + run->offset[1] * element);
    return true;
}

/* Depth first, so that the sums which wait for their neighbours stay in the first-level cache. */
static void gather_pieces(void *argument, int worker, int64_t first, int64_t end)
{
    const gathering *g = argument;
    const weft_blocking *blocking = g->blocking;
    const int64_t element = blocking->problem->element, bytes = weft_copy_size(blocking);
    const int64_t apart = bytes * weft_stack_height(blocking, blocking->branches);
    for (int64_t unit = first; unit < end; unit++) {
        int64_t at = unit * g->piece, count = weft_min(g->piece, bytes / element - at);
        for (int64_t done = 2; done <= blocking->branches; done += 2)
            for (int64_t half = 1; done % (2 * half) == 0; half *= 2) {
                char *high = g->call->shared + (done - half) * apart + at * element;
                weft_add_partials(blocking, high - half * apart, high, count);
            }
        if (g->output)
            weft_recurse(g->output, at, at + count, worker, deliver_run, argument);
    }
}

/* The first copy and the real C. */
static void describe_sums(const weft_blocking *blocking, const weft_call *call, int64_t *dense,
                          weft_iter *both)
{
    const weft_iter_room *final = &blocking->final;
    int64_t stride = 1;
    for (int mode = 0; mode < blocking->final_order; stride *= final->extents[mode++])
        dense[mode] = stride;
    both[0] = both[1] = (weft_iter){
        call->shared, blocking->problem->dtype, blocking->final_order, final->extents, dense, 0};
    both[1].data = call->output;
    both[1].strides = final->strides;
}

/* Returns true if it has also written the output, which saves a large team one region. Not inlined,
 * so that its stack is free for what follows. */
__attribute__((noinline)) static bool add_branches(const weft_blocking *blocking,
                                                   const weft_call *call, const weft_iter *both)
{
    /* In bytes. Other cores have just written the copies, so they come slowly. */
    enum { SHORTEST = 256, LONGEST = 4096, LONG_RUN = 256, BYTES_PER_NANOSECOND = 16 };
    const int64_t element = blocking->problem->element, bytes = weft_copy_size(blocking);
    int workers = weft_workers_for(call->ctx, weft_divide_up(bytes, SHORTEST),
                                   (double)(bytes * blocking->branches) / BYTES_PER_NANOSECOND);
    int64_t piece = weft_min(weft_round_up(weft_divide_up(bytes, workers), WEFT_LINE), LONGEST);
    int64_t units = weft_divide_up(bytes, piece);
    weft_nest output;
    weft_nest_from_iters(&output, 2, both);
    weft_nest_merge(&output);
    bool delivers = !weft_halves(blocking, call) && output.depth > 0 &&
                    output.loops[0].stride[1] == 1 && output.loops[0].extent * element >= LONG_RUN;
    weft_run_tasks(call->ctx, (int)weft_min(workers, units), units, 1, gather_pieces,
                   &(gathering){blocking, call, piece / element, delivers ? &output : NULL});
    return delivers;
}

static void finish_copies(const weft_blocking *blocking, const weft_call *call)
{
    int64_t dense[WEFT_MAX_ORDER];
    weft_iter both[2];
    describe_sums(blocking, call, dense, both);
    if (blocking->branches > 1 && add_branches(blocking, call, both))
        return;
    if (weft_halves(blocking, call))
        weft_mirror(blocking, call);
    weft_update(call->ctx, &call->scaling.alpha, false, both[0], &call->scaling.beta, both[1]);
}

void weft_blocking_finish(const weft_candidate *candidate, const weft_call *call)
{
    const weft_blocking *blocking = weft_state_of(candidate);
    if (blocking->redirected && !blocking->lean)
        finish_copies(blocking, call);
    else if (weft_halves(blocking, call))
        weft_mirror(blocking, call);
}
