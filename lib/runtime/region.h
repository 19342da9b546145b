/* The library's own parallel region: opened, placed, and closed without a trace. */
#ifndef WEFT_RUNTIME_REGION_H
#define WEFT_RUNTIME_REGION_H

#include "runtime/context.h"

/* `place` is the thread's number in the team or, if it is bound, the number of its place. */
typedef void weft_body(void *argument, int place);

/* Runs `body` on every thread of a new team. The team is placed if `nanoseconds` of work on one
 * core repay that. Returns false, with nothing done, if no team can be had. */
bool weft_run_in_region(const weft_context *ctx, double nanoseconds, weft_body *body,
                        void *argument);

#endif
