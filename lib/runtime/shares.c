#include "runtime/shares.h"

#include "runtime/clock.h"
#include "runtime/region.h"
#include "runtime/stealing.h"

#include <fenv.h>
#include <omp.h>

/* The workers mostly read this, so each of their cores fetches it once. */
typedef struct sharing {
    _Alignas(WEFT_LINE) weft_job job;
    weft_share *shares;
    weft_trace *trace;
    double *serial;
    fenv_t modes;          /* the caller's rounding and flushing to zero */
    atomic_int exceptions; /* the floating-point flags that the tasks raised */
} sharing;

/* Returns the steps that it did. */
static int64_t run_worker(const sharing *state, int worker)
{
    const weft_job *job = &state->job;
    int64_t steps = 0;
    for (weft_piece piece; weft_take_piece(job, state->shares, worker, &piece);) {
        if (state->trace)
            state->trace->threads |= UINT64_C(1) << omp_get_thread_num() % 64;
        weft_run_piece(job, worker, &piece);
        steps += job->stepper ? 1 : piece.end - piece.first;
    }
    return steps;
}

_Thread_local int weft_helping;

static void run_worker_in_callers_modes(sharing *state, int worker)
{
    fenv_t own;
    fegetenv(&own);
    fesetenv(&state->modes);
    weft_helping++;
    run_worker(state, worker);
    weft_helping--;
    int raised = fetestexcept(FE_ALL_EXCEPT) & ~state->exceptions;
    if (raised)
        state->exceptions |= raised;
    fesetenv(&own);
}

static void begin(sharing *state, const weft_context *ctx, const weft_job *job, weft_share *shares)
{
    weft_deal_shares(job, shares);
    state->job = *job;
    state->shares = shares;
    state->trace = ctx->trace;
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
    int workers = state->job.workers, worker = omp_get_thread_num() % workers;
    while (atomic_exchange(&state->shares[worker].owned, true))
        worker = (worker + 1) % workers;
    return worker;
}

void weft_share_in_callers_team(const weft_context *ctx, const weft_job *job)
{
    weft_share shares[job->workers];
    sharing state;
    begin(&state, ctx, job, shares);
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

static void run_timed_worker(const sharing *state, int worker)
{
    const weft_job *job = &state->job;
    int64_t start = weft_now(), done = run_worker(state, worker);
    if (done > 0)
        *state->serial = (double)(weft_now() - start) / (double)done *
                         (double)((job->end - job->first) * weft_steps_of(job));
}

/* A team that is smaller than was asked for must still do every fixed share. */
static void take_part(void *argument, int place)
{
    sharing *state = argument;
    int stride = state->job.fixed ? omp_get_num_threads() : state->job.workers;
    for (int worker = place; worker < state->job.workers; worker += stride)
        if (omp_get_thread_num() == 0)
            run_timed_worker(state, worker);
        else
            run_worker_in_callers_modes(state, worker);
}

bool weft_share_in_own_team(const weft_context *ctx, const weft_job *job, double *serial)
{
    weft_share shares[job->workers];
    sharing state;
    begin(&state, ctx, job, shares);
    state.serial = serial;
    *serial = 0;
    bool ran = weft_run_in_region(ctx, job->nanoseconds, take_part, &state);
    end(&state);
    return ran;
}
