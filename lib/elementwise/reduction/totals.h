/* The totals of a block of results, from their start to the numbers that they give. What they hold
 * is in kernels/elementwise/sheet.h. `count` is the number of results. */
#ifndef WEFT_ELEMENTWISE_REDUCTION_TOTALS_H
#define WEFT_ELEMENTWISE_REDUCTION_TOTALS_H

#include "elementwise/reduction/plan.h"

/* Totals take so many words of 8 bytes for each result. */
enum { WEFT_TOTAL_WORDS = 3 };

/* Room for a block. Arrays that lie 4 KiB apart would make loads wait for unrelated stores. */
enum { WEFT_BLOCK_CAPACITY = WEFT_BLOCK_RESULTS + 160 };

static inline weft_totals weft_totals_in(double *words, int64_t capacity)
{
    return (weft_totals){words, words + capacity, {words + 2 * capacity}};
}

/* Makes totals of no terms, of which the first will be at `position`. A variance still needs its
 * basis, for which that term serves. */
void weft_start_totals(const weft_reduction_plan *plan, const weft_totals *totals, int64_t count,
                       int64_t position);

/* Starts `copies` sets of totals, one after the other, like those from entry `first` of `model`. */
void weft_copy_totals(const weft_reduction_plan *plan, const weft_totals *model, int64_t first,
                      int64_t count, int64_t copies, const weft_totals *totals);

/* Takes such copies into the totals from entry `first` on. Not for positions. */
void weft_add_copies(const weft_reduction_plan *plan, const weft_totals *from, int64_t count,
                     int64_t copies, const weft_totals *totals, int64_t first);

/* Moves the basis of a variance to the mean of its `terms` terms, so that its sums do not cancel.
 */
void weft_recentre(const weft_totals *totals, int64_t count, int64_t terms);

/* If a norm has left the range of double, gives it a better basis and clears all the values. The
 * result tells whether the terms must be taken again. */
bool weft_rescale(const weft_reduction_plan *plan, const weft_totals *totals, int64_t count);

/* Takes in the totals of a further chunk of `terms` terms, and spoils them. */
void weft_merge_totals(const weft_reduction_plan *plan, const weft_totals *chunk, int64_t terms,
                       const weft_totals *totals, int64_t count);

/* Gives the elements of the output, one after the other, within the totals. */
char *weft_finish_totals(const weft_reduction_plan *plan, const weft_totals *totals, int64_t count);

#endif
