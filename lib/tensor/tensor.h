/* The inside of a tensor, and how the library makes one. */
#ifndef WEFT_TENSOR_TENSOR_H
#define WEFT_TENSOR_TENSOR_H

#include "tensor/format.h"

#include <stdatomic.h>
#include <weft/tensor.h>

/* The memory that a tensor and its views share. */
typedef struct weft_storage {
    atomic_size_t references;
    weft_allocator allocator; /* of the memory, this record and every handle to it */
    void *memory;             /* NULL if it is the caller's */
    size_t bytes;
    void (*release)(void *user);
    void *user;
    bool is_read_only; /* set only before the first handle is given out */
} weft_storage;

struct weft_tensor {
    weft_format format;
    int64_t strides[WEFT_MAX_ORDER];
    void *data;
    weft_storage *storage;
    bool is_view;
    bool repeats; /* it comes from weft_broadcast, and is read-only whatever its storage is */
};

/* The element that lies `offset` elements after the first. */
static inline void *weft_tensor_element(const weft_tensor *tensor, int64_t offset)
{
    return (char *)tensor->data + offset * (int64_t)tensor->format.element_size;
}

/* Fills in one iterator for each of up to WEFT_MAX_ORDER tensors, and refuses a null one unless it
 * is number `optional`. A count out of range is left for the operation to refuse. */
weft_status weft_tensor_iters(const char *operation, const char *name, int count,
                              weft_tensor *const *tensors, int optional, weft_iter *iters);

/* Refuses a format with another number of elements than the tensor has. */
weft_status weft_check_same_size(const char *operation, const weft_tensor *tensor,
                                 const weft_format *format);

/* Makes a tensor whose elements are not set, for those who write them all. */
weft_status weft_tensor_allocate(const char *operation, const weft_allocator *allocator,
                                 const weft_format *format, weft_tensor **tensor);

/* Sets all the elements of a tensor from weft_tensor_allocate to zero. */
void weft_tensor_zero(const weft_context *ctx, weft_tensor *tensor);

/* Makes a view that is a copy of `description`, and shares its storage. */
weft_status weft_tensor_share(const char *operation, const weft_tensor *description,
                              weft_tensor **view);

#endif
