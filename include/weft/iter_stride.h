/** @file
 * Stride iterators, with which to write algorithms for any order and layout.
 *
 * Everything here is inline and unchecked, so a loop compiles to pointer arithmetic. With this,
 * `sum(a, a.order - 1)` adds up a tensor of doubles:
 *
 *     double sum(weft_iter a, int mode)
 *     {
 *         if (mode < 0)
 *             return *(double *)a.data;
 *         double total = 0;
 *         weft_stride_iter at = weft_iter_begin(a, mode, NULL), end = weft_iter_end(a, mode, NULL);
 *         for (; weft_stride_compare(at, end) < 0; at = weft_stride_advance(at, 1))
 *             total += sum(weft_iter_move(a, at), mode - 1);
 *         return total;
 *     }
 */
#ifndef WEFT_ITER_STRIDE_H
#define WEFT_ITER_STRIDE_H

#include <weft/iter.h>

WEFT_BEGIN_DECLS

/** A position on a fiber. It counts by index, not by address, so a stride of 0 works. */
typedef struct weft_stride_iter {
    void *base;          /**< The element at index 0 of the fiber. */
    int64_t stride;      /**< In elements. */
    int64_t index;       /**< The position. */
    size_t element_size; /**< In bytes, for every type. */
} weft_stride_iter;

/** The element `steps` after the position, which must lie on the fiber. 0 is the position's own. */
static inline void *weft_stride_at(weft_stride_iter at, int64_t steps)
{
    return (char *)at.base + (at.index + steps) * at.stride * (int64_t)at.element_size;
}

/** The position `steps` further on, or back if negative. */
static inline weft_stride_iter weft_stride_advance(weft_stride_iter at, int64_t steps)
{
    at.index += steps;
    return at;
}

/** The steps from one position to another of the same fiber. */
static inline int64_t weft_stride_distance(weft_stride_iter from, weft_stride_iter to)
{
    return to.index - from.index;
}

/** -1, 0 or 1 as `a` lies before, at or after `b` on the same fiber. */
static inline int weft_stride_compare(weft_stride_iter a, weft_stride_iter b)
{
    return a.index < b.index ? -1 : a.index > b.index;
}

/** The position at the multi-index `start`, on its fiber along `mode`. NULL means (0, ..., 0). */
static inline weft_stride_iter weft_iter_begin(weft_iter iter, int mode, const int64_t *start)
{
    weft_stride_iter at;
    int64_t offset = 0;
    for (int other = 0; start && other < iter.order; other++)
        offset += other == mode ? 0 : start[other] * iter.strides[other];
    at.element_size = iter.dtype == WEFT_OPAQUE ? iter.element_size : weft_dtype_size(iter.dtype);
    at.base = offset ? (char *)iter.data + offset * (int64_t)at.element_size : iter.data;
    at.stride = iter.strides[mode];
    at.index = start ? start[mode] : 0;
    return at;
}

/** The position just past the last element of that fiber. */
static inline weft_stride_iter weft_iter_end(weft_iter iter, int mode, const int64_t *start)
{
    weft_stride_iter at = weft_iter_begin(iter, mode, start);
    at.index = iter.extents[mode];
    return at;
}

/** The multi-iterator moved so that its index (0, ..., 0) lies at `at`. The extents stay as they
 * are, so walk on only along the other modes. */
static inline weft_iter weft_iter_move(weft_iter iter, weft_stride_iter at)
{
    iter.data = weft_stride_at(at, 0);
    return iter;
}

WEFT_END_DECLS

#endif
