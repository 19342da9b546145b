/* Running a range of independent units of work as OpenMP tasks. */
#ifndef WEFT_RUNTIME_TASKS_H
#define WEFT_RUNTIME_TASKS_H

#include "runtime/context.h"

/* Does units first to end - 1. `worker` is below the number of workers, and no two calls with the
 * same one run at once, so it can index scratch memory. It cannot fail. */
typedef void weft_task(void *argument, int worker, int64_t first, int64_t end);

/* How many workers to use for `units` units that take one core about `nanoseconds` in all: 1 if
 * that would not repay a team. `ctx` is not NULL. The calling thread remembers the estimate, by
 * which its next weft_run_tasks calls judge whether to wake the team and to bind it: so ask in each
 * call, not once in a plan. */
int weft_workers_for(const weft_context *ctx, int64_t units, double nanoseconds);

/* Runs every unit exactly once and returns when all are done. Worker w starts on the w-th equal
 * share, in ascending order, then helps with the others; it takes at least `grain` units at a time
 * while that many are left. With one worker this is task(argument, 0, 0, units). */
void weft_run_tasks(const weft_context *ctx, int workers, int64_t units, int64_t grain,
                    weft_task *task, void *argument);

#endif
