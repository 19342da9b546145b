/* The `weft_tensor **result` of an operation: a tensor that exists, or a new one that the caller
 * gets only on success. Open it, run the weft_iter_ operation into `iter`, and close it:
 *
 *     WEFT_TRY(weft_result_open_pointwise("negate", ctx, a, weft_tensor_dtype(a), result,
 * &output)); return weft_result_close(&output, weft_iter_negate(ctx, weft_tensor_iter(a),
 * output.iter));
 *
 * It is the operation that checks the type and extents of a tensor that exists. */
#ifndef WEFT_TENSOR_RESULT_H
#define WEFT_TENSOR_RESULT_H

#include "tensor/tensor.h"

typedef struct weft_result {
    weft_iter iter;
    weft_tensor *made; /* NULL if the tensor existed; its elements are not set */
    weft_tensor **slot;
} weft_result;

/* A new tensor has this format. One that exists is refused if it is read-only. */
weft_status weft_result_open(const char *operation, const weft_context *ctx,
                             const weft_format *format, weft_tensor **slot, weft_result *result);

/* A new tensor has the extents, layout and offsets of `a`, which is refused if NULL. A tensor that
 * exists must have the type `dtype`. */
weft_status weft_result_open_pointwise(const char *operation, const weft_context *ctx,
                                       const weft_tensor *a, weft_dtype dtype, weft_tensor **slot,
                                       weft_result *result);

/* A new tensor is last-order if `a` is. */
weft_status weft_result_open_product(const char *operation, const weft_context *ctx,
                                     const weft_tensor *a, weft_dtype dtype, int order,
                                     const int64_t *extents, weft_tensor **slot,
                                     weft_result *result);

/* Hands a new tensor over if `status` is success, and else frees it. Returns `status`. */
weft_status weft_result_close(const weft_result *result, weft_status status);

/* Refuses a null A or B. */
weft_status weft_require_both(const char *operation, const weft_tensor *a, const weft_tensor *b);

#endif
