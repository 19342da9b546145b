/* The choices that the planner last made on this thread. Programs repeat their shapes, and for a
 * product of some microseconds the search takes as long as the arithmetic. A choice follows from
 * its key alone, so recalling it changes nothing but the time of planning. */
#ifndef WEFT_CONTRACT_MEMO_H
#define WEFT_CONTRACT_MEMO_H

#include "contract/solver.h"

typedef struct weft_memo {
    uint64_t key; /* 0 if there is none */
    double nanoseconds;
    weft_choice choice;
} weft_memo;

/* A hash of the problem's shape and its kernels, and never 0. */
uint64_t weft_memo_key(const weft_problem *problem, const weft_product_kernels *kernels);

/* The memo that has this key, or else the one that it should replace. */
weft_memo *weft_memo_for(uint64_t key);

#endif
