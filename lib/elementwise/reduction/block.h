/* The work of a reduction on one block of results. */
#ifndef WEFT_ELEMENTWISE_REDUCTION_BLOCK_H
#define WEFT_ELEMENTWISE_REDUCTION_BLOCK_H

#include "elementwise/reduction/totals.h"

/* Results `first` to `first + count - 1` of the plan. */
typedef struct weft_results {
    int64_t first, count;
} weft_results;

weft_results weft_results_of(const weft_reduction_plan *plan, int64_t block);

static inline int64_t weft_chunk_start(const weft_reduction_plan *plan, int64_t chunk)
{
    return weft_part_start(plan->term_count, plan->chunks, chunk);
}

/* Sets the totals to those of one chunk. */
void weft_reduce_chunk(const weft_reduction_plan *plan, weft_results results, int64_t chunk,
                       const weft_totals *totals);

/* Writes the output from the totals of all terms, and spoils them. */
void weft_write_results(const weft_reduction_plan *plan, weft_results results,
                        const weft_totals *totals);

#endif
