/* Visits the elements of a multi-iterator in the order in which a file lists them. */
#ifndef WEFT_IO_WALK_H
#define WEFT_IO_WALK_H

#include <weft/iter.h>

typedef struct weft_walk {
    weft_iter iter;
    bool last_order; /* the last mode is the fastest, rather than the first */
    int64_t offset;  /* of the current element, in elements */
    int64_t index[WEFT_MAX_ORDER];
} weft_walk;

/* Returns the offset of the current element and moves to the next. */
static inline int64_t weft_walk_next(weft_walk *walk)
{
    int64_t current = walk->offset;
    for (int level = 0; level < walk->iter.order; level++) {
        int mode = walk->last_order ? walk->iter.order - 1 - level : level;
        if (++walk->index[mode] < walk->iter.extents[mode]) {
            walk->offset += walk->iter.strides[mode];
            break;
        }
        walk->offset -= (walk->index[mode] - 1) * walk->iter.strides[mode];
        walk->index[mode] = 0;
    }
    return current;
}

#endif
