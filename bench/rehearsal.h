/* A rehearsal: a call that is planned for a team of any size, and run on one thread with a clock on
 * each of its pieces. A replay then hands those times to a team of imagined cores. */
#ifndef BENCH_REHEARSAL_H
#define BENCH_REHEARSAL_H

#include "harness.h"

/* One job of the call. Of the job itself only the numbers are valid. All times are in seconds. */
typedef struct bench_phase {
    weft_job job;
    double *times; /* of each step of each unit */
    /* What a step takes more if its worker comes to it from another convoy or step. It is negative
     * where that was so in the rehearsal, and is then saved by a worker that does not. */
    double *packing;
} bench_phase;

typedef struct bench_rehearsal {
    int threads;
    double serial; /* on the calling thread, outside the jobs */
    double work;   /* in the jobs */
    int count;
    bench_phase *phases;
} bench_rehearsal;

/* `call` is to do the work with the context that it is given. */
bench_rehearsal bench_rehearse(int threads, void (*call)(const weft_context *ctx, void *argument),
                               void *argument);

/* Runs the call once more, and keeps the shorter of each time, since an interruption of one piece
 * would hold up the whole replay. `work` remains that of one whole run. */
void bench_rehearse_again(bench_rehearsal *rehearsal,
                          void (*call)(const weft_context *ctx, void *argument), void *argument);

void bench_rehearsal_free(bench_rehearsal *rehearsal);

typedef struct bench_cores {
    bool unequal;  /* every third core runs at half speed */
    double region; /* the seconds that opening and closing a parallel region take */
} bench_cores;

/* The speed of the team, in fast cores. */
double bench_capacity(int threads, bool unequal);

/* The seconds that the team takes over the jobs, with the library's own rule for stealing. */
double bench_replay(const bench_rehearsal *rehearsal, bench_cores cores);

#endif
