/** @file
 * Cloning a tensor, assigning to it, and changing its shape, layout or index offsets.
 *
 * What would move or replace a tensor's storage fails with WEFT_ERROR_UNSUPPORTED for a view, while
 * views share the storage, and when it is the caller's. New storage comes from the allocator that
 * the tensor was made with, and ends the life of pointers and iterators into the old.
 *
 * A tensor whose order stays keeps its layout and offsets. Otherwise, unless stated, it becomes
 * first-order with offsets 0.
 */
#ifndef WEFT_RESHAPE_H
#define WEFT_RESHAPE_H

#include <weft/tensor.h>

WEFT_BEGIN_DECLS

/** Makes a tensor with the type, extents, layout, offsets and elements of a tensor or view, in
 * storage of its own from the context's allocator. */
WEFT_API weft_status weft_clone(const weft_context *ctx, const weft_tensor *tensor,
                                weft_tensor **clone);

/** Gives `destination` the extents and elements of `source`, which has the same type; and its
 * layout and offsets too, if their orders differ. With equal extents the elements are written in
 * place, and only that is possible for a view. To assign a scalar, use weft_fill(). */
WEFT_API weft_status weft_assign(const weft_context *ctx, const weft_tensor *source,
                                 weft_tensor *destination);

/** Sets a new order and new extents of the same size. The elements keep their place in index order
 * (mode 0 fastest), so those of a first-order tensor do not move. */
WEFT_API weft_status weft_reshape(const weft_context *ctx, weft_tensor *tensor, int order,
                                  const int64_t *extents);

/** Sets a new order and new extents of any size. All elements become zero. */
WEFT_API weft_status weft_resize(const weft_context *ctx, weft_tensor *tensor, int order,
                                 const int64_t *extents);

/** Sets the layout, and keeps the element at every index. NULL means first-order. */
WEFT_API weft_status weft_relayout(const weft_context *ctx, weft_tensor *tensor, const int *layout);

/** Sets the first index of each mode; NULL means zeros. It moves nothing, and views made earlier
 * keep their offsets. Fails with WEFT_ERROR_LIMIT if a last index would overflow. */
WEFT_API weft_status weft_set_offsets(weft_tensor *tensor, const int64_t *offsets);

/** Releases the elements, and leaves the shape `{0}`. */
WEFT_API weft_status weft_clear(weft_tensor *tensor);

WEFT_END_DECLS

#endif
