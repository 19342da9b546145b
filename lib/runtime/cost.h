/* The nanoseconds of work on one core that repay each step of going parallel. Each is several times
 * the cost of the step. */
#ifndef WEFT_RUNTIME_COST_H
#define WEFT_RUNTIME_COST_H

enum {
    /* A region of spinning threads takes a few microseconds, and operands have to change caches. */
    WEFT_REPAYS_TEAM = 24000,
    WEFT_REPAYS_THREAD = 500,
    WEFT_REPAYS_TASK = 6000,
    /* A sleeping thread can take 100 us to start in a virtual machine. */
    WEFT_REPAYS_WAKING = 400000,
    /* Starting and ending every thread. */
    WEFT_REPAYS_NEW_POOL = 2000000,
    /* In each thread's share: three system calls and a barrier. */
    WEFT_REPAYS_BINDING = 200000,
    /* In each thread's share, for each thread of the team: choosing the places. */
    WEFT_REPAYS_PLACING = 2000
};

#endif
