/* Helpers with which solvers count their work. */
#ifndef WEFT_CONTRACT_COUNTS_H
#define WEFT_CONTRACT_COUNTS_H

#include "contract/problem.h"
#include "machine/machine.h"

/* The cycles of one term in a microtile that has so many multiply-adds and loads. Recent x86-64 and
 * ARM cores issue two of each in a cycle. A multiply-add takes four cycles, of which other
 * microtiles hide all but the share `waits`. */
static inline double weft_term_cycles(double products, double loads, double waits)
{
    double issue = (products > loads ? products : loads) / 2.0, latency = 4 * waits;
    /* Of two microtiles that could reach the peak, the one that loads less comes closer: on Zen 3,
     * 3 x 4 vectors run 7% faster than 2 x 6. */
    return (issue > latency ? issue : latency) + 0.15 * loads;
}

/* Addresses this far apart fall into one set of a usual cache. */
enum { WEFT_L1_PERIOD = 4 << 10, WEFT_L2_PERIOD = 64 << 10 };

/* Whether `count` lines that lie `stride` bytes apart take more than half of the sets they fall in.
 */
bool weft_lines_collide(int64_t stride, int64_t count, int64_t period);

/* From this stride on, the hardware no longer prefetches the terms of a sum. */
enum { WEFT_DISTANT_BYTES = 256 };

/* What it adds that microtiles read so many terms of an input in place, `depth` at a time. */
void weft_count_terms_in_place(const weft_problem *problem, int input, double terms, int64_t depth,
                               weft_work *work);

/* What it adds that stores are `stride` bytes apart, in series of `count`. */
void weft_count_stores_apart(double stores, int64_t stride, int64_t count, weft_work *work);

/* The share of data that has left a core's own caches once `reach` bytes have been touched. */
double weft_share_beyond_l2(const weft_machine *machine, double reach);

typedef enum weft_direction { WEFT_READ, WEFT_WRITE, WEFT_STREAM } weft_direction;

/* Passes over an operand. */
typedef struct weft_traffic {
    double bytes;
    double run;   /* the bytes that are contiguous, of those that are used together */
    double reach; /* the bytes touched since they were last used, which tells where they are */
    weft_direction direction;
    bool prefetched;
    bool crowded; /* it is read in more streams at once than the hardware follows */
    double gaps;  /* the share of a run that is skipped, in pieces of less than a line */
} weft_traffic;

void weft_count_traffic(const weft_machine *machine, weft_traffic traffic, weft_work *work);

#endif
