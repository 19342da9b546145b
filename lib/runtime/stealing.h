/* The rule by which workers take the pieces of a job, from their own shares and from each other.
 * It knows no threads and no clock, so that it can be replayed for any team. */
#ifndef WEFT_RUNTIME_STEALING_H
#define WEFT_RUNTIME_STEALING_H

#include "base/arithmetic.h"
#include "runtime/job.h"

#include <stdatomic.h>

/* The units that a worker has before it. Those from `first` to `middle` are its present convoy, in
 * which the ones before `next` have been given `step`. Those from `middle` to `end` are untouched.
 */
typedef struct weft_share {
    _Alignas(WEFT_LINE) _Atomic int64_t loot; /* the steps that others could take */
    int64_t first, next, middle, end, step;
    int64_t taken; /* the steps that the owner has taken so far, which tell its speed */
    atomic_bool locked;
    atomic_bool owned; /* for the workers to agree on whose it is */
} weft_share;

/* Gives each of the job's workers an equal share, in their order. */
void weft_deal_shares(const weft_job *job, weft_share *shares);

/* The next piece for a worker that has finished its last one, from the front of its share. If that
 * is empty, a part of the largest other becomes its share. False if there is nothing to take. */
bool weft_take_piece(const weft_job *job, weft_share *shares, int worker, weft_piece *piece);

#endif
