/* Sharing a range of units among tasks, which steal from each other. */
#ifndef WEFT_RUNTIME_SHARES_H
#define WEFT_RUNTIME_SHARES_H

#include "runtime/tasks.h"

typedef struct weft_job {
    weft_task *task;
    void *argument;
    int workers;
    int64_t first, end, grain; /* units */
    weft_trace *trace;
} weft_job;

/* Runs a job as tasks of the present team, and waits for them. The calling thread is one of the
 * workers, and does everything if no other thread is idle. */
void weft_share_in_callers_team(const weft_job *job);

/* Runs a job in a new region, as weft_run_in_region does. Every thread must come to the region's
 * end anyway, so the workers are its implicit tasks, which need no queue and no lock. */
bool weft_share_in_own_team(const weft_context *ctx, double nanoseconds, const weft_job *job);

#endif
