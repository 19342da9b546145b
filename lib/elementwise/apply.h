/* The type of a built-in function's result. */
#ifndef WEFT_ELEMENTWISE_APPLY_H
#define WEFT_ELEMENTWISE_APPLY_H

#include "elementwise/operands.h"

#include <weft/iter_pointwise.h>

static inline weft_dtype weft_applied_dtype(weft_function function, weft_dtype dtype)
{
    return function == WEFT_POW || function == WEFT_CLIP ? dtype : weft_floating_dtype(dtype);
}

#endif
