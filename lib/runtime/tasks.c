#include "runtime/tasks.h"

#include "base/arithmetic.h"

#ifdef _OPENMP
#include <omp.h>
#endif

/* Waking a team and joining it takes several microseconds. */
enum { TEAM_NANOSECONDS = 20000 };

int weft_workers_for(const weft_context *ctx, int64_t units, double nanoseconds)
{
    if (units < 2 || (nanoseconds < TEAM_NANOSECONDS && !ctx->eager))
        return 1;
    return (int)weft_min(weft_context_threads(ctx), units);
}

#ifdef _OPENMP
typedef struct share {
    _Alignas(WEFT_LINE) _Atomic int64_t next;
    int64_t end;
    atomic_bool owned;
} share;

typedef struct job {
    weft_task *task;
    void *argument;
    int workers;
    int64_t grain;
    share *shares;
    weft_trace *trace;
} job;

/* Takes half of what is left each time: long pieces first, and short ones to even out the end. */
static void drain(const job *work, int worker, share *from)
{
    int64_t first = atomic_load(&from->next);
    while (first < from->end) {
        int64_t left = from->end - first;
        int64_t end = first + (left < 2 * work->grain ? left : left / 2);
        if (!atomic_compare_exchange_weak(&from->next, &first, end))
            continue;
        if (work->trace)
            work->trace->threads |= UINT64_C(1) << omp_get_thread_num() % 64;
        work->task(work->argument, worker, first, end);
        first = atomic_load(&from->next);
    }
}

/* A thread prefers the share of its own number, so that it meets the same memory in every call. */
static void run_worker(const job *work)
{
    int worker = omp_get_thread_num() % work->workers;
    while (atomic_exchange(&work->shares[worker].owned, true))
        worker = (worker + 1) % work->workers;
    for (int i = 0; i < work->workers; i++)
        drain(work, worker, &work->shares[(worker + i) % work->workers]);
}

static void spawn_workers(const job *work)
{
#pragma omp taskgroup
    for (int i = 0; i < work->workers; i++) {
#pragma omp task
        run_worker(work);
    }
}

static void run_shared(const weft_context *ctx, int workers, int64_t units, int64_t grain,
                       weft_task *task, void *argument)
{
    share shares[workers];
    for (int i = 0; i < workers; i++) {
        atomic_init(&shares[i].next, weft_part_start(units, workers, i));
        atomic_init(&shares[i].owned, false);
        shares[i].end = weft_part_start(units, workers, i + 1);
    }
    job work = {task, argument, workers, weft_max(grain, 1), shares, ctx->trace};
    if (omp_in_parallel()) {
        spawn_workers(&work);
        return;
    }
#pragma omp parallel num_threads(weft_context_threads(ctx))
#pragma omp master
    spawn_workers(&work);
}
#endif

void weft_run_tasks(const weft_context *ctx, int workers, int64_t units, int64_t grain,
                    weft_task *task, void *argument)
{
#ifdef _OPENMP
    if (workers > 1) {
        run_shared(ctx, workers, units, grain, task, argument);
        return;
    }
#else
    (void)workers;
    (void)grain;
#endif
    if (ctx->trace)
        ctx->trace->threads |= 1;
    if (units > 0)
        task(argument, 0, 0, units);
}
