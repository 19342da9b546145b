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
} weft_storage;

struct weft_tensor {
    weft_format format;
    int64_t strides[WEFT_MAX_ORDER];
    void *data;
    weft_storage *storage;
    bool is_view;
};

/* Makes a tensor whose elements are not set, for those who write them all. */
weft_status weft_tensor_allocate(const char *operation, const weft_allocator *allocator,
                                 const weft_format *format, weft_tensor **tensor);

/* Sets all the elements of a tensor from weft_tensor_allocate to zero. */
void weft_tensor_zero(const weft_context *ctx, weft_tensor *tensor);

/* Makes a view that is a copy of `description`, and shares its storage. */
weft_status weft_tensor_share(const char *operation, const weft_tensor *description,
                              weft_tensor **view);

#endif
