#include "runtime/tasks.h"

#include "base/arithmetic.h"
#include "runtime/clock.h"
#include "runtime/cost.h"
#include "runtime/environment.h"
#include "runtime/fork.h"
#include "runtime/openmp.h"
#include "runtime/region.h"
#include "runtime/shares.h"
#include "runtime/team.h"

#include <math.h>

/* The time of the work that this thread is about to run. Of several estimates made before one run
 * the longest holds. */
static _Thread_local double estimate = INFINITY;
static _Thread_local bool estimate_is_new;

int weft_workers_for(const weft_context *ctx, int64_t units, double nanoseconds)
{
    if (units < 2 || (nanoseconds < WEFT_REPAYS_TEAM && !ctx->eager))
        return 1;
    if (nanoseconds < WEFT_REPAYS_CALLERS_TEAM && !ctx->eager && weft_inside_region())
        return 1;
    int threads = weft_choose_team_size(ctx, nanoseconds >= WEFT_REPAYS_WAKING).threads;
    int workers = (int)weft_min(threads, units);
    if (!ctx->eager && nanoseconds < WEFT_REPAYS_TEAM + WEFT_REPAYS_THREAD * threads)
        workers = 1;
    else if (!ctx->eager && nanoseconds < WEFT_REPAYS_TASK * workers)
        workers = (int)(nanoseconds / WEFT_REPAYS_TASK);
    if (workers > 1) {
        estimate = estimate_is_new && estimate > nanoseconds ? estimate : nanoseconds;
        estimate_is_new = true;
    }
    return workers;
}

/* Runs the job's units up to `end` on this thread, and takes them off the job. */
static void run_inline(weft_job *job, int64_t end)
{
    if (job->trace)
        job->trace->threads |= 1;
    if (job->first < end)
        job->task(job->argument, 0, job->first, end);
    job->first = end;
}

#ifdef _OPENMP
/* The nanoseconds for which OpenMP's idle threads spin, at least, before they sleep. */
enum { SPIN_TIME = 1000000 };

/* The nanoseconds that the start of any work can lose to cold caches. */
enum { COLD_START = 120000 };

/* This thread's present burst of calls, none more than SPIN_TIME after the one before. */
static _Thread_local int64_t burst_start, burst_end;

/* The least work for which a team is worth having now. A short call on its own would spend more on
 * waking the threads than it gains; a burst of them wakes the team once, and finds it spinning. */
static double work_that_repays(int64_t time)
{
    if (weft_pool_may_be_lost())
        return WEFT_REPAYS_NEW_POOL;
    if (time - burst_end > SPIN_TIME || weft_read_environment()->openmp_sleeps)
        burst_start = time;
    return (double)(WEFT_REPAYS_WAKING - (time - burst_start));
}

/* Runs a first part alone, and returns the time that the rest will take at that rate. An estimate
 * knows nothing of page faults or of what a callback does. */
static double sample(weft_job *job, int64_t start)
{
    int64_t units = job->end, part = weft_max(units / 8, job->grain);
    if ((units - part) / 2 < job->grain)
        return 0;
    run_inline(job, part);
    return (double)(weft_now() - start - COLD_START) * (double)(units - part) / (double)part;
}

static void run_outside_region(const weft_context *ctx, weft_job *job)
{
    int64_t start = weft_now();
    double least = ctx->eager ? -INFINITY : work_that_repays(start);
    double nanoseconds = estimate < least ? sample(job, start) : estimate;
    if (nanoseconds < least || !weft_share_in_own_team(ctx, nanoseconds, job))
        run_inline(job, job->end);
    burst_end = weft_now();
}
#endif

void weft_run_tasks(const weft_context *ctx, int workers, int64_t units, int64_t grain,
                    weft_task *task, void *argument)
{
    weft_job job = {task, argument, workers, 0, units, weft_max(grain, 1), ctx->trace};
#ifdef _OPENMP
    if (workers > 1) {
        estimate_is_new = false;
        if (weft_inside_region())
            weft_share_in_callers_team(&job);
        else
            run_outside_region(ctx, &job);
        return;
    }
#endif
    run_inline(&job, units);
}
