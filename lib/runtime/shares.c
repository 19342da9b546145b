#include "runtime/shares.h"

#include "base/arithmetic.h"
#include "runtime/region.h"

#include <fenv.h>
#include <omp.h>

typedef struct share {
    _Alignas(WEFT_LINE) _Atomic int64_t next;
    int64_t end;
    atomic_bool owned;
} share;

typedef struct sharing {
    const weft_job *job;
    share *shares;
    fenv_t modes;          /* the caller's rounding and flushing to zero */
    atomic_int exceptions; /* the floating-point flags that the tasks raised */
} sharing;

/* Takes half of what is left each time: long pieces first, and short ones to even out the end. */
static void drain(const weft_job *job, int worker, share *from)
{
    int64_t first = atomic_load(&from->next);
    while (first < from->end) {
        int64_t left = from->end - first;
        int64_t end = first + (left / 2 < job->grain ? left : left / 2);
        if (!atomic_compare_exchange_weak(&from->next, &first, end))
            continue;
        if (job->trace)
            job->trace->threads |= UINT64_C(1) << omp_get_thread_num() % 64;
        job->task(job->argument, worker, first, end);
        first = atomic_load(&from->next);
    }
}

/* A thread prefers the share of its own place, so that it meets the same memory in every call. */
static void run_worker(const sharing *state)
{
    int workers = state->job->workers, worker = weft_thread_place() % workers;
    while (atomic_exchange(&state->shares[worker].owned, true))
        worker = (worker + 1) % workers;
    for (int i = 0; i < workers; i++)
        drain(state->job, worker, &state->shares[(worker + i) % workers]);
}

static void run_worker_in_callers_modes(sharing *state)
{
    fenv_t own;
    fegetenv(&own);
    fesetenv(&state->modes);
    run_worker(state);
    state->exceptions |= fetestexcept(FE_ALL_EXCEPT);
    fesetenv(&own);
}

void weft_share_job(void *job)
{
    const weft_job *work = job;
    int64_t units = work->end - work->first;
    share shares[work->workers];
    for (int i = 0; i < work->workers; i++) {
        atomic_init(&shares[i].next, work->first + weft_part_start(units, work->workers, i));
        atomic_init(&shares[i].owned, false);
        shares[i].end = work->first + weft_part_start(units, work->workers, i + 1);
    }
    sharing state = {.job = work, .shares = shares};
    fegetenv(&state.modes);

#pragma omp taskgroup
    {
        for (int i = 1; i < work->workers; i++) {
#pragma omp task shared(state)
            run_worker_in_callers_modes(&state);
        }
        run_worker(&state);
    }
    feraiseexcept(state.exceptions & ~fetestexcept(FE_ALL_EXCEPT));
}
