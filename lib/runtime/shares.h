/* Running a job on OpenMP's threads, which share it by the rule in stealing.h. */
#ifndef WEFT_RUNTIME_SHARES_H
#define WEFT_RUNTIME_SHARES_H

#include "runtime/context.h"

/* The jobs of other threads that this one is in the middle of. */
extern _Thread_local int weft_helping;

/* Runs a job as tasks of the present team, and waits for them. The calling thread is one of the
 * workers, and does everything if no other thread is idle. */
void weft_share_in_callers_team(const weft_context *ctx, const weft_job *job);

/* Runs a job in a new region, as weft_run_in_region does. Every thread must come to the region's
 * end anyway, so the workers are its implicit tasks, which need no queue. `serial` is set to the
 * nanoseconds that the job would have taken at the first thread's rate, or to 0 if it got none. */
bool weft_share_in_own_team(const weft_context *ctx, const weft_job *job, double *serial);

#endif
