/** @file
 * Tensors: containers whose element type, order, extents, layout and index offsets are chosen at
 * run time.
 *
 * A layout is a permutation of the modes, fastest first; NULL means first-order, `{0, 1, ...}`.
 * Mode `r` is indexed from `offsets[r]` to `offsets[r] + extents[r] - 1`.
 *
 * An operation that gives a tensor takes a final `weft_tensor **result`. If `*result` is NULL, a
 * new tensor is stored there, which the caller frees. Otherwise the result is written into that
 * tensor or view, which must be writable and have the right type and extents. The functions that
 * create, wrap, clone or view always make a new handle, and do not read the pointer that they set.
 *
 *     weft_tensor *c = NULL;
 *     if (weft_ttv(NULL, a, b, 0, &c) != WEFT_OK)
 *         puts(weft_last_error());
 *     weft_tensor_free(c);
 */
#ifndef WEFT_TENSOR_H
#define WEFT_TENSOR_H

#include <weft/context.h>
#include <weft/iter.h>

/** @def WEFT_INDEX
 * Turns a list of integers into two arguments, their count and an array of them, as in
 * `weft_get(a, WEFT_INDEX(2, 0, 1), &value)`. For order 0, write `0, NULL` instead. In C++ a
 * `size_t` needs a cast to `int64_t`. */
#ifdef __cplusplus
extern "C++" {
#include <initializer_list>
/** Has the size of its list, which it does not evaluate. */
template <size_t count> char (&weft_index_count(const int64_t (&)[count]))[count];
}
#define WEFT_INDEX(...)                                                                            \
    static_cast<int>(sizeof weft_index_count({__VA_ARGS__})),                                      \
        std::initializer_list<int64_t>{__VA_ARGS__}.begin()
#else
#define WEFT_INDEX(...)                                                                            \
    (int)(sizeof((const int64_t[]){__VA_ARGS__}) / sizeof(int64_t)),                               \
        ((const int64_t[]){__VA_ARGS__})
#endif

/** WEFT_INDEX() for an order and its extents. */
#define WEFT_SHAPE(...) WEFT_INDEX(__VA_ARGS__)

WEFT_BEGIN_DECLS

/** A tensor, or a view of one. */
typedef struct weft_tensor weft_tensor;

/** The last-order (row-major) layout `{order - 1, ..., 1, 0}`, in static memory. NULL if there is
 * no such order. */
WEFT_API const int *weft_last_order(int order);

/** Makes a tensor of zeros with index offsets 0, from the context's allocator. Fails for a bad
 * type, order, extent or layout, a size that overflows, or lack of memory. */
WEFT_API weft_status weft_tensor_create(const weft_context *ctx, weft_dtype dtype, int order,
                                        const int64_t *extents, const int *layout,
                                        weft_tensor **tensor);

/** weft_tensor_create() for WEFT_OPAQUE elements of `element_size` bytes. */
WEFT_API weft_status weft_tensor_create_opaque(const weft_context *ctx, size_t element_size,
                                               int order, const int64_t *extents, const int *layout,
                                               weft_tensor **tensor);

/** Makes a tensor over the caller's memory, with any strides; its layout is the order of their
 * magnitudes. The extents and strides are copied, the elements are not. Unless it is NULL,
 * `release(user)` is called once the tensor and all its views are freed, but not if this fails. */
WEFT_API weft_status weft_tensor_wrap(const weft_context *ctx, weft_iter memory,
                                      void (*release)(void *user), void *user,
                                      weft_tensor **tensor);

/** Frees a tensor or view. The storage goes with the last one that shares it. NULL is allowed. */
WEFT_API void weft_tensor_free(weft_tensor *tensor);

/** @name Queries
 * They give 0 or NULL for a NULL tensor. The arrays have one entry per mode and belong to the
 * tensor. They and the data pointer hold until it is freed or changes its shape or layout.
 * @{ */

/** The element type. */
WEFT_API weft_dtype weft_tensor_dtype(const weft_tensor *tensor);

/** The bytes in one element. */
WEFT_API size_t weft_tensor_element_size(const weft_tensor *tensor);

/** The number of modes. */
WEFT_API int weft_tensor_order(const weft_tensor *tensor);

/** The number of indices along each mode. */
WEFT_API const int64_t *weft_tensor_extents(const weft_tensor *tensor);

/** The distance in elements between neighbours along each mode. */
WEFT_API const int64_t *weft_tensor_strides(const weft_tensor *tensor);

/** The modes, fastest first. */
WEFT_API const int *weft_tensor_layout(const weft_tensor *tensor);

/** The first index of each mode. */
WEFT_API const int64_t *weft_tensor_offsets(const weft_tensor *tensor);

/** The number of elements, which is 1 for order 0. */
WEFT_API int64_t weft_tensor_size(const weft_tensor *tensor);

/** Whether the size is 0, as it is for NULL. */
WEFT_API bool weft_tensor_is_empty(const weft_tensor *tensor);

/** Whether the elements must not be written: true of a view from weft_broadcast(), of what
 * weft_from_dlpack_versioned() imports as read-only, and of their views. A function that would
 * write such a tensor fails with WEFT_ERROR_ARGUMENT. Pointers and iterators do not carry the mark,
 * so ask before you write through one, or give one to a plan or a `weft_iter_` function as its
 * output. */
WEFT_API bool weft_tensor_is_read_only(const weft_tensor *tensor);

/** The element at the first index of every mode. In storage that Weft allocated, a tensor's
 * elements follow it without gaps, and it lies at a multiple of 64 bytes. */
WEFT_API void *weft_tensor_data(const weft_tensor *tensor);

/** The tensor as a multi-iterator, which counts indices from 0 whatever the offsets. */
WEFT_API weft_iter weft_tensor_iter(const weft_tensor *tensor);

/** @} */

WEFT_END_DECLS

#endif
