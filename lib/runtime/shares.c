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

static void run_worker(const sharing *state, int worker)
{
    int workers = state->job->workers;
    for (int i = 0; i < workers; i++)
        drain(state->job, worker, &state->shares[(worker + i) % workers]);
}

static void run_worker_in_callers_modes(sharing *state, int worker)
{
    fenv_t own;
    fegetenv(&own);
    fesetenv(&state->modes);
    run_worker(state, worker);
    int raised = fetestexcept(FE_ALL_EXCEPT) & ~state->exceptions;
    if (raised)
        state->exceptions |= raised;
    fesetenv(&own);
}

static void begin(sharing *state, const weft_job *job, share *shares)
{
    int64_t units = job->end - job->first;
    for (int i = 0; i < job->workers; i++) {
        atomic_init(&shares[i].next, job->first + weft_part_start(units, job->workers, i));
        atomic_init(&shares[i].owned, false);
        shares[i].end = job->first + weft_part_start(units, job->workers, i + 1);
    }
    state->job = job;
    state->shares = shares;
    fegetenv(&state->modes);
    atomic_init(&state->exceptions, fetestexcept(FE_ALL_EXCEPT));
}

static void end(const sharing *state)
{
    int raised = state->exceptions & ~fetestexcept(FE_ALL_EXCEPT);
    if (raised)
        feraiseexcept(raised);
}

/* A thread prefers the share of its own number, so that it meets the same memory in every call. */
static int claim_share(const sharing *state)
{
    int workers = state->job->workers, worker = omp_get_thread_num() % workers;
    while (atomic_exchange(&state->shares[worker].owned, true))
        worker = (worker + 1) % workers;
    return worker;
}

void weft_share_in_callers_team(const weft_job *job)
{
    share shares[job->workers];
    sharing state;
    begin(&state, job, shares);
#pragma omp taskgroup
    {
        for (int i = 1; i < job->workers; i++) {
#pragma omp task shared(state)
            run_worker_in_callers_modes(&state, claim_share(&state));
        }
        run_worker(&state, claim_share(&state));
    }
    end(&state);
}

static void take_part(void *argument, int place)
{
    sharing *state = argument;
    if (place >= state->job->workers)
        return;
    if (omp_get_thread_num() == 0)
        run_worker(state, place);
    else
        run_worker_in_callers_modes(state, place);
}

bool weft_share_in_own_team(const weft_context *ctx, double nanoseconds, const weft_job *job)
{
    share shares[job->workers];
    sharing state;
    begin(&state, job, shares);
    bool ran = weft_run_in_region(ctx, nanoseconds, take_part, &state);
    end(&state);
    return ran;
}
