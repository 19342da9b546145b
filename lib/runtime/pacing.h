/* Whether a short call should have the team. That depends on how soon its threads answer, which
 * differs with the OpenMP runtime, its wait policy, the CPU and the load. So each calling thread
 * keeps accounts of what the team has gained it. All times are in nanoseconds. */
#ifndef WEFT_RUNTIME_PACING_H
#define WEFT_RUNTIME_PACING_H

#include <stdbool.h>
#include <stdint.h>

enum { WEFT_PACE_ACCOUNTS = 6 };

/* It begins as zeros. */
typedef struct weft_pace {
    int64_t burst_start, burst_end; /* of the present run of calls that follow closely */
    struct weft_account {
        double gained;  /* by the team over one thread; a loss is negative */
        double alone;   /* the work that is to be done alone before the team is tried again */
        double respite; /* the last such work over the loss that caused it, or 0 */
    } accounts[WEFT_PACE_ACCOUNTS]; /* each for calls of about the same length */
} weft_pace;

/* A call begins at this time. */
void weft_pace_begin(weft_pace *pace, int64_t now);

/* Whether the call that has begun should give `work` on one core to the team. */
bool weft_pace_allows(const weft_pace *pace, double work, int64_t now);

/* A call with an estimate of `work` has run from `start` to `end`. If it had the team, one thread
 * would have taken `serial`; if it was alone, that is 0. */
void weft_pace_end(weft_pace *pace, double work, int64_t start, int64_t end, double serial);

#endif
