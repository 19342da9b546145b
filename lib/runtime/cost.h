/* The nanoseconds of work on one core that repay each step of going parallel. Each is at least
 * twice the cost of the step. */
#ifndef WEFT_RUNTIME_COST_H
#define WEFT_RUNTIME_COST_H

enum {
    /* A region of spinning threads, with its tasks, takes 1 to 2 us. */
    WEFT_REPAYS_TEAM = 2500,
    WEFT_REPAYS_THREAD = 500,
    /* For each worker, once there are more than two. */
    WEFT_REPAYS_TASK = 4000,
    /* The caller's team may be busy, and all its threads may be making tasks under one lock. */
    WEFT_REPAYS_CALLERS_TEAM = 40000,
    /* In a virtual machine, a sleeping thread with cold caches is some 300 us late. */
    WEFT_REPAYS_WAKING = 650000,
    /* Starting and ending every thread. */
    WEFT_REPAYS_NEW_POOL = 2000000,
    /* In each thread's share: three system calls. */
    WEFT_REPAYS_BINDING = 200000,
    /* In each thread's share, for each thread of the team: choosing the places. */
    WEFT_REPAYS_PLACING = 2000
};

#endif
