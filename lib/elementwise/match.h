/* Counting and locating the indices at which two operands are equal, or differ. They are checked,
 * and of one type and equal extents. */
#ifndef WEFT_ELEMENTWISE_MATCH_H
#define WEFT_ELEMENTWISE_MATCH_H

#include <stdatomic.h>
#include <weft/context.h>
#include <weft/iter.h>

/* The position of what was not found, which is after all others. */
#define WEFT_NOWHERE INT64_MAX

/* Not for opaque elements. */
int64_t weft_count_equal(const weft_context *ctx, const weft_iter *a, const weft_iter *b);

/* The first position in index order at which the operands are `equal` or not; opaque ones can only
 * be searched for a difference. Unless `exact`, it is 0 if there is any, which is faster. */
int64_t weft_first_match(const weft_context *ctx, const weft_iter *a, const weft_iter *b,
                         bool equal, bool exact);

/* Stores the multi-index of a position, unless it is WEFT_NOWHERE or `index` is NULL. */
void weft_store_index(const weft_iter *iter, int64_t position, int64_t *index);

static inline void weft_lower_to(_Atomic int64_t *first, int64_t position)
{
    int64_t seen = *first;
    while (position < seen && !atomic_compare_exchange_weak(first, &seen, position))
        continue;
}

#endif
