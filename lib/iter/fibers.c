/* The caller's fiber function on the recursion. */
#include "iter/fibers.h"
#include "iter/modes.h"

#include "base/arithmetic.h"
#include "base/error.h"
#include "iter/agreement.h"
#include "iter/check.h"
#include "iter/recursion.h"
#include "runtime/tasks.h"

/* The cost of the caller's function is unknown: assume that of a short formula. */
enum { ELEMENT_NANOSECONDS = 4 };

typedef struct fiber_job {
    int count, mode;
    const weft_iter *operands;
    weft_fiber_function *function;
    void *user;
    atomic_bool stopped;
} fiber_job;

void weft_nest_of_fibers(weft_nest *nest, int count, const weft_iter *operands, int mode)
{
    weft_nest_clear(nest);
    for (int other = 0; other < operands[0].order; other++) {
        weft_loop loop = {.extent = other == mode ? 1 : operands[0].extents[other]};
        for (int k = 0; k < count; k++)
            loop.stride[k] = operands[k].strides[other];
        weft_nest_add(nest, loop);
    }
}

/* A run is one fiber if any mode will do, and otherwise holds the start of one in each step. */
static bool call_on_fibers(void *argument, const weft_run *run)
{
    fiber_job *job = argument;
    bool any = job->mode == WEFT_ANY_MODE;
    int64_t length = any ? run->count : job->operands[0].extents[job->mode];
    for (int64_t i = 0; i < (any ? 1 : run->count) && !job->stopped; i++) {
        weft_stride_iter fibers[WEFT_NEST_OPERANDS];
        for (int k = 0; k < job->count; k++) {
            const weft_iter *iter = &job->operands[k];
            int64_t size = weft_element_bytes(iter), offset = run->offset[k] + i * run->stride[k];
            fibers[k] = (weft_stride_iter){(char *)iter->data + offset * size,
                                           any ? run->stride[k] : iter->strides[job->mode], 0,
                                           (size_t)size};
        }
        if (!job->function(fibers, length, run->worker, job->user))
            job->stopped = true;
    }
    return !job->stopped;
}

static weft_status check_job(const fiber_job *job, weft_execution execution)
{
    static const char *const names[WEFT_NEST_OPERANDS] = {"operand 0", "operand 1", "operand 2",
                                                          "operand 3"};
    const char *operation = "for_each_fiber";
    if (job->count < 1 || job->count > WEFT_NEST_OPERANDS)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: there are %d operands, but 1 to %d are possible",
                         operation, job->count, WEFT_NEST_OPERANDS);
    WEFT_TRY(weft_require(operation, "operands", job->operands));
    for (int k = 0; k < job->count; k++) {
        WEFT_TRY(weft_check_input(operation, names[k], &job->operands[k]));
        WEFT_TRY(
            weft_check_extents(operation, names[0], job->operands, names[k], &job->operands[k]));
    }
    if (job->mode != WEFT_ANY_MODE)
        WEFT_TRY(weft_check_mode(operation, job->mode, names[0], job->operands->order));
    return weft_check_callback(operation, "function", job->function != NULL, execution);
}

weft_status weft_iter_for_each_fiber(const weft_context *ctx, int count, const weft_iter *operands,
                                     int mode, weft_fiber_function *function, void *user,
                                     weft_execution execution)
{
    fiber_job job = {count, mode, operands, function, user, false};
    WEFT_TRY(check_job(&job, execution));
    int64_t elements = weft_count_elements(operands);
    if (elements == 0)
        return WEFT_OK;

    weft_nest nest;
    weft_nest_of_fibers(&nest, count, operands, mode);
    ctx = weft_context_resolve(ctx);
    int workers = 1;
    if (execution == WEFT_PARALLEL) {
        weft_nest_normalise(&nest, 0);
        workers =
            weft_workers_for(ctx, weft_nest_size(&nest), (double)elements * ELEMENT_NANOSECONDS);
    } else {
        weft_nest_merge(&nest);
    }
    int64_t grain = weft_divide_up(weft_nest_size(&nest), 16 * (int64_t)workers);
    weft_split(ctx, &nest, workers, 1, grain, call_on_fibers, &job);
    if (job.stopped)
        return WEFT_FAIL(WEFT_ERROR_CANCELLED, "for_each_fiber: the function returned false");
    return WEFT_OK;
}
