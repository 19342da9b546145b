#include "runtime/tasks.h"

#include "base/arithmetic.h"
#include "runtime/clock.h"
#include "runtime/cost.h"
#include "runtime/fork.h"
#include "runtime/openmp.h"
#include "runtime/pacing.h"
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
        workers = (int)weft_min(workers, weft_max((int64_t)(nanoseconds / WEFT_REPAYS_TASK), 2));
    if (workers > 1) {
        estimate = estimate_is_new && estimate > nanoseconds ? estimate : nanoseconds;
        estimate_is_new = true;
    }
    return workers;
}

/* Runs the job's units up to `end` on this thread, and takes them off the job. */
static void run_inline(const weft_context *ctx, weft_job *job, int64_t end)
{
    if (ctx->trace)
        ctx->trace->threads |= 1;
    if (job->first < end)
        job->task(job->argument, 0, job->first, end);
    job->first = end;
}

#ifdef _OPENMP
/* The nanoseconds that the start of any work can lose to cold caches. */
enum { COLD_START = 120000 };

/* A core is slower beside others than alone, so its rate overstates the time of a lone thread. */
static const double alone_over_beside = 0.9;

static _Thread_local weft_pace pace;

static bool repays_team(const weft_context *ctx, double nanoseconds, int64_t now)
{
    if (ctx->eager)
        return true;
    return weft_pool_may_be_lost() ? nanoseconds >= WEFT_REPAYS_NEW_POOL
                                   : weft_pace_allows(&pace, nanoseconds, now);
}

/* Runs a first part alone, and sets the time of the rest by that rate. An estimate knows nothing of
 * page faults or of what a callback does. Units with steps have neither. */
static bool sample(const weft_context *ctx, weft_job *job, int64_t start)
{
    int64_t units = job->end, part = weft_max(units / 8, job->grain);
    if (job->stepper || (units - part) / 2 < job->grain)
        return false;
    run_inline(ctx, job, part);
    job->nanoseconds =
        (double)(weft_now() - start - COLD_START) * (double)(units - part) / (double)part;
    return job->nanoseconds >= WEFT_REPAYS_WAKING;
}

static void run_outside_region(const weft_context *ctx, weft_job *job)
{
    int64_t start = weft_now();
    double work = job->nanoseconds, serial = 0;
    weft_pace_begin(&pace, start);
    bool shared = repays_team(ctx, work, start);
    if (!shared && sample(ctx, job, start) && repays_team(ctx, job->nanoseconds, start)) {
        shared = true;
        work = job->nanoseconds;
        start = weft_now();
    }
    if (!shared || !weft_share_in_own_team(ctx, job, &serial))
        run_inline(ctx, job, job->end);
    weft_pace_end(&pace, work, start, weft_now(), alone_over_beside * serial);
}
#endif

static void run_job(const weft_context *ctx, weft_job *job)
{
#ifdef _OPENMP
    if (job->workers > 1) {
        job->nanoseconds = job->fixed ? INFINITY : estimate;
        estimate_is_new = false;
        if (ctx->runner)
            ctx->runner(job);
        else if (weft_inside_region())
            weft_share_in_callers_team(ctx, job);
        else
            run_outside_region(ctx, job);
        return;
    }
#endif
    run_inline(ctx, job, job->end);
}

void weft_run_tasks(const weft_context *ctx, int workers, int64_t units, int64_t grain,
                    weft_task *task, void *argument)
{
    run_job(ctx, &(weft_job){.task = task,
                             .argument = argument,
                             .workers = workers,
                             .end = units,
                             .grain = weft_max(grain, 1)});
}

void weft_run_convoys(const weft_context *ctx, int workers, int64_t units, weft_convoys convoys,
                      weft_task *task, weft_stepper *stepper, void *argument)
{
    run_job(ctx, &(weft_job){.task = task,
                             .stepper = stepper,
                             .convoys = convoys,
                             .argument = argument,
                             .workers = workers,
                             .end = units,
                             .grain = 1});
}

void weft_run_on_each_thread(const weft_context *ctx, int threads, weft_task *task, void *argument)
{
    run_job(ctx, &(weft_job){.task = task,
                             .argument = argument,
                             .workers = threads,
                             .end = threads,
                             .grain = 1,
                             .fixed = true});
}

bool weft_is_helping(void)
{
    return WEFT_IF_OPENMP(weft_helping > 0, false);
}
