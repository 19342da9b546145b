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

/* Runs a weft_job as tasks of the present team, and waits for them. The calling thread is one of
 * the workers, and does everything if no other thread is idle. */
void weft_share_job(void *job);

#endif
