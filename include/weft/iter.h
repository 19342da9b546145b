/** @file
 * The multi-iterator, which describes a tensor in anyone's memory.
 */
#ifndef WEFT_ITER_H
#define WEFT_ITER_H

#include <weft/types.h>

WEFT_BEGIN_DECLS

/** A multi-iterator. It owns nothing: the data and both arrays must outlive each call it is given
 * to. The element at index `i` is `data[i[0] * strides[0] + i[1] * strides[1] + ...]`.
 *
 * `data` is aligned as its element type requires. An input is never written, so a pointer to const
 * may be cast. For a row-major `double m[2][3]`:
 *
 *     const int64_t extents[] = {2, 3}, strides[] = {3, 1};
 *     weft_iter a = {m, WEFT_F64, 2, extents, strides, 0};
 */
typedef struct weft_iter {
    void *data;             /**< The element at index (0, ..., 0). May be NULL if there is none. */
    weft_dtype dtype;       /**< The element type. */
    int order;              /**< The number of modes, 0 to WEFT_MAX_ORDER. */
    const int64_t *extents; /**< One per mode, 0 or more. */
    const int64_t *strides; /**< In elements. Negative, and for inputs zero, are allowed. */
    size_t element_size;    /**< In bytes, read for WEFT_OPAQUE only. */
} weft_iter;

WEFT_END_DECLS

#endif
