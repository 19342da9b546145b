/* The check that every writer of a tensor makes. It uses only exported functions, so that
 * libweft-decomp can make it too. */
#ifndef WEFT_TENSOR_WRITABLE_H
#define WEFT_TENSOR_WRITABLE_H

#include "base/error.h"

#include <weft/tensor.h>

/* Refuses a tensor that is NULL or read-only. */
static inline weft_status weft_require_writable(const char *operation, const char *name,
                                                const weft_tensor *tensor)
{
    WEFT_TRY(weft_require(operation, name, tensor));
    if (weft_tensor_is_read_only(tensor))
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT,
                         "%s: %s is read-only: weft_clone makes a copy that can be written",
                         operation, name);
    return WEFT_OK;
}

#endif
