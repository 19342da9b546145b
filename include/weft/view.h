/** @file
 * Views: tensors that select or rearrange the elements of another without copying them.
 *
 * A view works wherever a tensor does, and can be viewed again. It keeps the storage alive, so it
 * and its parent may be freed in any order, each with weft_tensor_free(). Unless stated, it has its
 * parent's order, layout and index offsets: its own indices start at those offsets again.
 *
 * A bad range, index, mode or permutation is WEFT_ERROR_ARGUMENT.
 */
#ifndef WEFT_VIEW_H
#define WEFT_VIEW_H

#include <weft/tensor.h>

WEFT_BEGIN_DECLS

/** Indices along one mode, at least one. Make one with the weft_range_ functions. */
typedef struct weft_range {
    int64_t first; /**< An index of the parent. */
    int64_t last;  /**< An index of the parent, which is included if a step lands on it. */
    int64_t step;  /**< Not 0, and negative if `last` is below `first`. */
    bool all;      /**< Take the whole mode, and ignore the other members. */
} weft_range;

/** From `first` to `last`, both included, in steps of `step`. The step comes last, whereas the TLib
 * paper and MATLAB have it in the middle. */
static inline weft_range weft_range_by(int64_t first, int64_t last, int64_t step)
{
    weft_range range = {first, last, step, false};
    return range;
}

/** From `first` up to `last`, both included. */
static inline weft_range weft_range_of(int64_t first, int64_t last)
{
    return weft_range_by(first, last, 1);
}

/** One index. The mode stays, with extent 1. */
static inline weft_range weft_range_at(int64_t index)
{
    return weft_range_by(index, index, 1);
}

/** The whole mode. */
static inline weft_range weft_range_all(void)
{
    weft_range range = {0, 0, 1, true};
    return range;
}

/** Views one range of each mode. `count` is the tensor's order. */
WEFT_API weft_status weft_view(const weft_tensor *tensor, int count, const weft_range *ranges,
                               weft_tensor **view);

/** Views the slice through a multi-index: all of two modes, and one index of each other. The
 * entries of `index` for those two are ignored. The other modes stay, with extent 1:
 * weft_view_squeezed() drops them. */
WEFT_API weft_status weft_view_slice(const weft_tensor *tensor, int first_mode, int second_mode,
                                     int count, const int64_t *index, weft_tensor **view);

/** Views the fiber along `mode` through a multi-index, whose entry for that mode is ignored. The
 * other modes stay, as in a slice. */
WEFT_API weft_status weft_view_fiber(const weft_tensor *tensor, int mode, int count,
                                     const int64_t *index, weft_tensor **view);

/** Makes a view whose mode `r` is mode `permutation[r]` of the tensor. Offsets and layout follow
 * their modes. */
WEFT_API weft_status weft_view_permuted(const weft_tensor *tensor, const int *permutation,
                                        weft_tensor **view);

/** Makes a view that runs through `mode` backwards. */
WEFT_API weft_status weft_view_reversed(const weft_tensor *tensor, int mode, weft_tensor **view);

/** Makes a view without the modes of extent 1, such as the matrix in a slice. */
WEFT_API weft_status weft_view_squeezed(const weft_tensor *tensor, weft_tensor **view);

/** Makes a read-only view that repeats a tensor to larger extents. As in NumPy, the tensor's modes
 * are the last of the view, and each has the view's extent or 1; otherwise this fails with
 * WEFT_ERROR_SHAPE. New modes have offset 0, and make the view last-order if the tensor is, and
 * first-order otherwise. */
WEFT_API weft_status weft_broadcast(const weft_tensor *tensor, int order, const int64_t *extents,
                                    weft_tensor **view);

/** Views the elements with index `i` in one mode and `i + shift` in another, both counted from 0.
 * The view has the other modes and then that of `i`, with offset 0. It may be empty. */
WEFT_API weft_status weft_diagonal(const weft_tensor *tensor, int first_mode, int second_mode,
                                   int64_t shift, weft_tensor **view);

/** Makes a view with other extents of the same size, and offsets 0. As in weft_reshape(), the
 * elements keep their place in index order (mode 0 fastest). Fails with WEFT_ERROR_UNSUPPORTED if
 * no strides can do that: a mode can always be split, but modes are joined only if each goes on in
 * memory where the one before it ends. */
WEFT_API weft_status weft_view_reshaped(const weft_tensor *tensor, int order,
                                        const int64_t *extents, weft_tensor **view);

WEFT_END_DECLS

#endif
