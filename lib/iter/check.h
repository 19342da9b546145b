/* Validation of the multi-iterators that callers pass. `name` is the operand's name in messages. */
#ifndef WEFT_ITER_CHECK_H
#define WEFT_ITER_CHECK_H

#include "base/dtype.h"

#include <weft/iter.h>

/* Checks all but the data pointer: type, order, extents, and that neither the size nor the reach
 * of the strides overflows in bytes. */
weft_status weft_check_shape(const char *operation, const char *name, const weft_iter *iter);

/* Checks the shape, and that there is data unless the operand is empty. */
weft_status weft_check_input(const char *operation, const char *name, const weft_iter *iter);

/* Fails for an opaque operand of a product. Look for those before comparing types, since the advice
 * to convert with a copy does not hold for them. */
weft_status weft_refuse_opaque(const char *operation, const char *name);

/* Refuses a checked shape in which two indices share an element. */
weft_status weft_check_distinct(const char *operation, const char *name, const weft_iter *iter);

/* weft_check_input and weft_check_distinct. */
weft_status weft_check_output(const char *operation, const char *name, const weft_iter *iter);

/* The number of elements of a checked shape. */
static inline int64_t weft_count_elements(const weft_iter *iter)
{
    int64_t count = 1;
    for (int mode = 0; mode < iter->order; mode++)
        count *= iter->extents[mode];
    return count;
}

/* The bytes in one element, of any type. */
static inline int64_t weft_element_bytes(const weft_iter *iter)
{
    return (int64_t)(iter->dtype == WEFT_OPAQUE ? iter->element_size
                                                : weft_describe_dtype(iter->dtype)->size);
}

#endif
