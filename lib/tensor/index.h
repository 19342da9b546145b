/* Indices, which count from a tensor's offsets. */
#ifndef WEFT_TENSOR_INDEX_H
#define WEFT_TENSOR_INDEX_H

#include "tensor/tensor.h"

/* Checks that there is a tensor, and that the list called `name` has an entry for each mode. */
weft_status weft_check_per_mode(const char *operation, const weft_tensor *tensor, const char *name,
                                int count, const void *list);

/* Checks an index of `mode`, and counts it from 0. */
weft_status weft_index_from_zero(const char *operation, const weft_format *format, int mode,
                                 int64_t index, int64_t *from_zero);

#endif
