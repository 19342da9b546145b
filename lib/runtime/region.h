/* The library's own parallel region: opened, placed, and closed without a trace. */
#ifndef WEFT_RUNTIME_REGION_H
#define WEFT_RUNTIME_REGION_H

#include "runtime/context.h"

typedef void weft_body(void *argument);

/* Runs `body` on one thread of a new team, whose other threads take the tasks that it makes. The
 * team is placed if `nanoseconds` of work on one core repay that. Returns false, with nothing done,
 * if no team can be had. */
bool weft_run_in_region(const weft_context *ctx, double nanoseconds, weft_body *body,
                        void *argument);

/* The calling thread's number in its team or, while it is bound, the number of its place. */
int weft_thread_place(void);

#endif
