#include "contract/split.h"

#include "base/arithmetic.h"
#include "runtime/tasks.h"

#include <string.h>

typedef struct job {
    const weft_candidate *candidate;
    const weft_call *call;
    const weft_workspace *workspace;
    /* Kept apart from the workers' memory, so that each worker is the first to touch its own. */
    bool started[WEFT_MAX_THREADS];
} job;

static bool run_units(void *argument, const weft_run *units)
{
    const job *work = argument;
    work->candidate->choice.solver->run(work->candidate, work->call,
                                        weft_workspace_part(work->workspace, units->worker), units);
    return true;
}

static void *resume(job *work, int worker)
{
    const weft_solver *solver = work->candidate->choice.solver;
    void *memory = weft_workspace_part(work->workspace, worker);
    /* Not written again, since the workers' flags share cache lines. */
    if (solver->start && !work->started[worker]) {
        solver->start(work->candidate, work->call, memory);
        work->started[worker] = true;
    }
    return memory;
}

static void pause_work(const job *work, void *memory)
{
    if (work->candidate->choice.solver->pause)
        work->candidate->choice.solver->pause(work->candidate, work->call, memory);
}

static void run_task(void *argument, int worker, int64_t first, int64_t end)
{
    job *work = argument;
    void *memory = resume(work, worker);
    weft_recurse(&work->candidate->units, first, end, worker, run_units, work);
    pause_work(work, memory);
}

static void run_step(void *argument, int worker, const weft_piece *piece)
{
    job *work = argument;
    void *memory = resume(work, worker);
    work->candidate->choice.solver->step(work->candidate, memory, piece);
    pause_work(work, memory);
}

void weft_run_split(const weft_candidate *candidate, const weft_call *call,
                    const weft_workspace *workspace)
{
    job work;
    work.candidate = candidate;
    work.call = call;
    work.workspace = workspace;
    memset(work.started, 0, (size_t)workspace->workers * sizeof *work.started);
    weft_run_convoys(call->ctx, workspace->workers, weft_nest_size(&candidate->units),
                     candidate->convoys, run_task, candidate->convoys.steps > 1 ? run_step : NULL,
                     &work);
    if (candidate->choice.solver->finish)
        candidate->choice.solver->finish(candidate, call);
}

/* A single unit is the end of the recursion, so a small product goes straight to it. */
static inline void run_single_unit(const weft_candidate *candidate, const weft_call *call,
                                   void *memory)
{
    static const int64_t no_strides[WEFT_NEST_OPERANDS];
    static const weft_run only = {.stride = no_strides, .count = 1};
    const weft_solver *solver = candidate->choice.solver;
    if (solver->start)
        solver->start(candidate, call, memory);
    solver->run(candidate, call, memory, &only);
    if (solver->pause)
        solver->pause(candidate, call, memory);
    if (solver->finish)
        solver->finish(candidate, call);
}

/* Not inlined, so that other calls do not pay for its stack. */
__attribute__((noinline)) static void run_on_stack(const weft_candidate *candidate,
                                                   const weft_call *call)
{
    _Alignas(WEFT_LINE) char memory[WEFT_STACK_WORKSPACE_BYTES];
    if (candidate->units.depth == 0)
        run_single_unit(candidate, call, memory);
    else
        weft_run_split(candidate, call, &(weft_workspace){.workers = 1, .parts = memory});
}

void weft_run_alone(const weft_candidate *candidate, const weft_call *call)
{
    if (candidate->worker_bytes == 0 && candidate->units.depth == 0)
        run_single_unit(candidate, call, NULL);
    else
        run_on_stack(candidate, call);
}
