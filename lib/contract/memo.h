/* The choices that the planner last made on this thread. Programs repeat their shapes, and for a
 * product of some microseconds the search takes as long as the arithmetic. A choice follows from
 * its key alone, so recalling it changes nothing but the time of planning. */
#ifndef WEFT_CONTRACT_MEMO_H
#define WEFT_CONTRACT_MEMO_H

#include "contract/planner.h"

typedef struct weft_memo {
    uint64_t key; /* 0 if there is none */
    double nanoseconds;
    weft_choice choice;
} weft_memo;

static inline uint64_t weft_hash(uint64_t hash, int64_t value)
{
    hash = (hash ^ (uint64_t)value) * UINT64_C(0x9e3779b97f4a7c15);
    return hash ^ hash >> 29;
}

/* A hash of the problem's shape, its kernels and the depth of the search, and never 0. */
uint64_t weft_memo_key(const weft_request *request);

/* The memo that has this key, or else the one that it should replace. */
weft_memo *weft_memo_for(uint64_t key);

#endif
