/* What the tensor form of a reduction needs in order to make its result. */
#ifndef WEFT_ELEMENTWISE_REDUCTION_REDUCE_H
#define WEFT_ELEMENTWISE_REDUCTION_REDUCE_H

#include "elementwise/reduction/plan.h"

/* Checks all but the output, and sets a bit in `reduced` for each mode that is reduced. */
weft_status weft_check_reduction(const weft_iter *a, weft_reduction kind, int count,
                                 const int *modes, uint64_t *reduced);

weft_dtype weft_reduced_dtype(weft_reduction kind, weft_dtype dtype);

#endif
