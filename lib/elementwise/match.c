#include "elementwise/match.h"

#include "elementwise/convert.h"
#include "elementwise/map.h"

typedef struct matcher {
    const weft_typed_leaves *leaves;
    int64_t size;
    bool equal, exact;
    _Atomic int64_t first;
} matcher;

typedef struct tally {
    const weft_typed_leaves *leaves;
    int64_t counts[WEFT_PARTS];
} tally;

static void count_segment(void *argument, const weft_segment *segment)
{
    tally *all = argument;
    all->counts[segment->part] +=
        all->leaves->count_equal(segment->data[0], segment->data[1], segment->count);
}

int64_t weft_count_equal(const weft_context *ctx, const weft_iter *a, const weft_iter *b)
{
    tally all = {.leaves = weft_leaves(ctx, a->dtype)};
    weft_traversal traversal = {
        .count = 2, .operands = {*a, *b}, .function = count_segment, .argument = &all};
    weft_run_traversal(ctx, &traversal);
    int64_t count = 0;
    for (int part = 0; part < WEFT_PARTS; part++)
        count += all.counts[part];
    return count;
}

/* A segment is in memory order, so any of its matches may be the first in index order. */
static int64_t first_in_segment(const matcher *match, const weft_segment *segment)
{
    weft_map_leaf *compare = match->leaves->map[match->equal ? WEFT_MAP_EQUAL : WEFT_MAP_NOT_EQUAL];
    int64_t first = WEFT_NOWHERE;
    for (int64_t done = 0; done < segment->count; done += WEFT_BATCH) {
        int64_t length = weft_min(WEFT_BATCH, segment->count - done), positions[WEFT_BATCH];
        uint8_t matches[WEFT_BATCH];
        compare(matches, segment->data[0] + done * match->size,
                segment->data[1] + done * match->size, length, NULL);
        weft_segment_positions(segment, done, length, positions);
        for (int64_t i = 0; i < length; i++)
            if (matches[i])
                first = weft_min(first, positions[i]);
    }
    return first;
}

static void search_segment(void *argument, const weft_segment *segment)
{
    matcher *match = argument;
    int64_t equal = match->leaves->count_equal(segment->data[0], segment->data[1], segment->count);
    if (match->equal ? equal > 0 : equal < segment->count)
        weft_lower_to(&match->first, match->exact ? first_in_segment(match, segment) : 0);
}

int64_t weft_first_match(const weft_context *ctx, const weft_iter *a, const weft_iter *b,
                         bool equal, bool exact)
{
    weft_dtype dtype = weft_swept_dtype(a);
    matcher match = {weft_leaves(ctx, dtype), (int64_t)weft_dtype_size(dtype), equal, exact,
                     WEFT_NOWHERE};
    weft_traversal traversal = {.count = 2,
                                .operands = {*a, *b},
                                .positions = exact,
                                .function = search_segment,
                                .argument = &match,
                                .bound = &match.first};
    weft_run_traversal(ctx, &traversal);
    return match.first;
}

void weft_store_index(const weft_iter *iter, int64_t position, int64_t *index)
{
    if (!index || position == WEFT_NOWHERE)
        return;
    for (int mode = 0; mode < iter->order; mode++) {
        int64_t extent = iter->extents[mode];
        index[mode] = position % extent;
        position /= extent;
    }
}
