#include "runtime/tasks.h"

#include "base/arithmetic.h"
#include "runtime/openmp.h"
#include "runtime/region.h"
#include "runtime/shares.h"

#include <math.h>

/* Nanoseconds of work that repay a team of spinning threads, each thread in it, and each task. An
 * empty region of two threads costs about 3 us, and the operands then have to change caches. */
enum { REPAYS_TEAM = 24000, REPAYS_THREAD = 500, REPAYS_TASK = 6000 };

/* The time of the work that this thread is about to run. Of several estimates made before one run
 * the longest holds, because taking long work for short would leave it to one thread. */
static _Thread_local double estimate = INFINITY;
static _Thread_local bool estimate_is_new;

int weft_workers_for(const weft_context *ctx, int64_t units, double nanoseconds)
{
    if (units < 2 || (nanoseconds < REPAYS_TEAM && !ctx->eager))
        return 1;
    int threads = weft_context_threads(ctx);
    int workers = (int)weft_min(threads, units);
    if (!ctx->eager && nanoseconds < REPAYS_TEAM + REPAYS_THREAD * threads)
        workers = 1;
    else if (!ctx->eager && nanoseconds < REPAYS_TASK * workers)
        workers = (int)(nanoseconds / REPAYS_TASK);
    if (workers > 1) {
        estimate = estimate_is_new && estimate > nanoseconds ? estimate : nanoseconds;
        estimate_is_new = true;
    }
    return workers;
}

static void run_inline(const weft_job *job)
{
    if (job->trace)
        job->trace->threads |= 1;
    if (job->units > 0)
        job->task(job->argument, 0, 0, job->units);
}

static void run_on_team(const weft_context *ctx, weft_job *job)
{
    estimate_is_new = false;
#ifdef _OPENMP
    if (weft_inside_region()) {
        weft_share_job(job);
        return;
    }
    if (!weft_run_in_region(ctx, estimate, weft_share_job, job))
        run_inline(job);
    weft_note_activity();
#else
    (void)ctx;
    run_inline(job);
#endif
}

void weft_run_tasks(const weft_context *ctx, int workers, int64_t units, int64_t grain,
                    weft_task *task, void *argument)
{
    weft_job job = {task, argument, workers, units, weft_max(grain, 1), ctx->trace};
    if (workers > 1)
        run_on_team(ctx, &job);
    else
        run_inline(&job);
}
