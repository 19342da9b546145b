/* Running a range of independent units of work as OpenMP tasks. */
#ifndef WEFT_RUNTIME_TASKS_H
#define WEFT_RUNTIME_TASKS_H

#include "runtime/context.h"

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

/* The same for units with steps. Whatever the calling thread does alone goes to `task`, which does
 * all the steps of its units. So does everything if `stepper` is NULL. */
void weft_run_convoys(const weft_context *ctx, int workers, int64_t units, weft_convoys convoys,
                      weft_task *task, weft_stepper *stepper, void *argument);

/* Runs unit w on worker w of the whole team, which is placed as for the longest work. That is for
 * work whose place matters more than its time. `threads` is the size of the team. */
void weft_run_on_each_thread(const weft_context *ctx, int threads, weft_task *task, void *argument);

/* Whether this thread is running a piece of another thread's job, and so may have a small stack. */
bool weft_is_helping(void);

#endif
