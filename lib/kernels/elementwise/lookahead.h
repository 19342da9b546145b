/* Prefetching the next tile while the present one is worked on.
 *
 * Processors drop prefetches that come faster than memory answers, so these are not issued in a
 * burst: each loop that moves data also advances the lookahead by a share of what it moved. */
#ifndef WEFT_KERNELS_ELEMENTWISE_LOOKAHEAD_H
#define WEFT_KERNELS_ELEMENTWISE_LOOKAHEAD_H

#include "base/arithmetic.h"

enum { WEFT_FULL_PACE = 16 };

/* Runs of `bytes`, at `data` plus each offset from `run` up to `end`. All zeros is no runs. */
typedef struct weft_lookahead {
    const char *data;
    const char *twin; /* a second operand with the same runs, or NULL */
    const int64_t *run, *end;
    int64_t bytes;
    int64_t done;   /* bytes of the present run */
    int64_t credit; /* in bytes times WEFT_FULL_PACE */
    int64_t pace;   /* at WEFT_FULL_PACE, a byte is prefetched for each byte moved */
} weft_lookahead;

static inline __attribute__((always_inline)) void weft_look_ahead(weft_lookahead *ahead,
                                                                  int64_t bytes_moved)
{
    ahead->credit += bytes_moved * ahead->pace;
    for (; ahead->credit > 0 && ahead->run != ahead->end;
         ahead->credit -= WEFT_LINE * WEFT_FULL_PACE) {
        int64_t line = *ahead->run + ahead->done;
        __builtin_prefetch(ahead->data + line, 0, 2);
        if (ahead->twin)
            __builtin_prefetch(ahead->twin + line, 0, 2);
        ahead->done += WEFT_LINE;
        if (ahead->done >= ahead->bytes) {
            /* A run that is not aligned reaches into one more line. */
            __builtin_prefetch(ahead->data + *ahead->run + ahead->bytes - 1, 0, 2);
            ahead->credit += (ahead->done - ahead->bytes) * WEFT_FULL_PACE;
            ahead->done = 0;
            ahead->run++;
        }
    }
}

#endif
