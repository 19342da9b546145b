/* The execution of a schedule, block by block, as tasks. */
#ifndef WEFT_CONTRACT_BLOCKED_H
#define WEFT_CONTRACT_BLOCKED_H

#include "contract/schedule.h"
#include "runtime/workspace.h"

/* The first elements of the operands, in the schedule's roles. */
typedef struct weft_data {
    const char *inputs[2];
    char *output;      /* of the first chunk, with the others after it */
    const char *a_end; /* if A is dense, its end; or else NULL */
} weft_data;

/* The workers that are worth using here and now. */
int weft_blocked_workers(const weft_context *ctx, const weft_schedule *schedule);

void weft_blocked_run(const weft_context *ctx, const weft_schedule *schedule,
                      const weft_scaling *scaling, const weft_data *data,
                      const weft_workspace *workspace);

#endif
