/** @file
 * First-level operations on tensors and views: write, count, test, locate, reduce and sort.
 *
 * Each is the weft_iter_ function of its name, whose rules for types, order and callbacks it
 * shares. Elements correspond by index minus offset. Unless stated, a new result takes the layout
 * and offsets of `a`.
 */
#ifndef WEFT_ALGORITHMS_H
#define WEFT_ALGORITHMS_H

#include <weft/iter_algorithms.h>
#include <weft/tensor.h>

WEFT_BEGIN_DECLS

/** @name Write
 * `dtype` is the type of the result, whether it is new or not. A new opaque result has the element
 * size of `a`.
 * @{ */

/** Calls `visit` on every element. It may write them, so a read-only tensor is refused: to read
 * one, use weft_iter_for_each(). */
WEFT_API weft_status weft_for_each(const weft_context *ctx, weft_tensor *a, weft_visitor *visit,
                                   void *user, weft_execution execution);

/** Calls `function` on matching fibers of 1 to 4 tensors. It may write any of them, so a read-only
 * tensor is refused: to read one, use weft_iter_for_each_fiber(). */
WEFT_API weft_status weft_for_each_fiber(const weft_context *ctx, int count,
                                         weft_tensor *const *operands, int mode,
                                         weft_fiber_function *function, void *user,
                                         weft_execution execution);

/** Copies, converting to `dtype`. */
WEFT_API weft_status weft_copy(const weft_context *ctx, const weft_tensor *a, weft_dtype dtype,
                               weft_tensor **result);

/** Copies the elements that pass `test` to the same indices. A new result is zero elsewhere. */
WEFT_API weft_status weft_copy_if(const weft_context *ctx, const weft_tensor *a,
                                  weft_predicate *test, void *user, weft_execution execution,
                                  weft_tensor **result);

/** Applies a function to each element. */
WEFT_API weft_status weft_transform(const weft_context *ctx, const weft_tensor *a,
                                    weft_unary *function, void *user, weft_execution execution,
                                    weft_dtype dtype, weft_tensor **result);

/** Applies a function to each pair of elements. */
WEFT_API weft_status weft_transform2(const weft_context *ctx, const weft_tensor *a,
                                     const weft_tensor *b, weft_binary *function, void *user,
                                     weft_execution execution, weft_dtype dtype,
                                     weft_tensor **result);

/** Sets every element to `value`. */
WEFT_API weft_status weft_fill(const weft_context *ctx, weft_scalar value, weft_tensor *output);

/** Has `generate` write every element. */
WEFT_API weft_status weft_generate(const weft_context *ctx, weft_generator *generate, void *user,
                                   weft_execution execution, weft_tensor *output);

/** Writes `start`, `start + 1`, ... in index order. */
WEFT_API weft_status weft_iota(const weft_context *ctx, weft_scalar start, weft_tensor *output);

/** Fills with random numbers, which depend on the seed and the position in index order alone. */
WEFT_API weft_status weft_random(const weft_context *ctx, weft_distribution distribution,
                                 uint64_t seed, weft_tensor *output);

/** Joins tensors, which it only reads, along `mode`. A new result has the layout of the first, and
 * offsets 0. */
WEFT_API weft_status weft_concatenate(const weft_context *ctx, int count,
                                      weft_tensor *const *inputs, int mode, weft_tensor **result);

/** Copies so that mode `r` of the result is mode `permutation[r]` of `a`. A new result has offsets
 * 0, and is last-order if `a` is and first-order otherwise. */
WEFT_API weft_status weft_transpose(const weft_context *ctx, const weft_tensor *a,
                                    const int *permutation, weft_tensor **result);

/** @}
 * @name Order
 * A new result has the layout of `a`, and offsets 0.
 * @{ */

/** Sorts each fiber along `mode` upwards, with NaN last. */
WEFT_API weft_status weft_sort(const weft_context *ctx, const weft_tensor *a, int mode,
                               weft_tensor **result);

/** Sorts each fiber along `mode` by the caller's comparison. */
WEFT_API weft_status weft_sort_by(const weft_context *ctx, const weft_tensor *a, int mode,
                                  weft_comparison *less, void *user, weft_execution execution,
                                  weft_tensor **result);

/** @}
 * @name Count and test
 * @{ */

/** Counts the elements equal to `value`. */
WEFT_API weft_status weft_count(const weft_context *ctx, const weft_tensor *a, weft_scalar value,
                                int64_t *count);

/** Counts the elements that pass `test`. */
WEFT_API weft_status weft_count_if(const weft_context *ctx, const weft_tensor *a,
                                   weft_predicate *test, void *user, weft_execution execution,
                                   int64_t *count);

/** Whether the extents and elements are equal, whatever the layouts, offsets and allocators. */
WEFT_API weft_status weft_equal(const weft_context *ctx, const weft_tensor *a, const weft_tensor *b,
                                bool *answer);

/** Whether `|a - b| <= absolute + relative * |b|` at every index. */
WEFT_API weft_status weft_allclose(const weft_context *ctx, const weft_tensor *a,
                                   const weft_tensor *b, double relative, double absolute,
                                   bool *answer);

/** Whether every element passes `test`. */
WEFT_API weft_status weft_all_of(const weft_context *ctx, const weft_tensor *a,
                                 weft_predicate *test, void *user, weft_execution execution,
                                 bool *answer);

/** Whether some element passes `test`. */
WEFT_API weft_status weft_any_of(const weft_context *ctx, const weft_tensor *a,
                                 weft_predicate *test, void *user, weft_execution execution,
                                 bool *answer);

/** Whether no element passes `test`. */
WEFT_API weft_status weft_none_of(const weft_context *ctx, const weft_tensor *a,
                                  weft_predicate *test, void *user, weft_execution execution,
                                  bool *answer);

/** @}
 * @name Locate
 * `index` counts from the offsets of `a`, as weft_at() expects.
 * @{ */

/** Locates the first element equal to `value`. */
WEFT_API weft_status weft_find(const weft_context *ctx, const weft_tensor *a, weft_scalar value,
                               bool *found, int64_t *index);

/** Locates the first element that passes `test`. */
WEFT_API weft_status weft_find_if(const weft_context *ctx, const weft_tensor *a,
                                  weft_predicate *test, void *user, weft_execution execution,
                                  bool *found, int64_t *index);

/** Locates the first index at which `a` and `b` differ. */
WEFT_API weft_status weft_mismatch(const weft_context *ctx, const weft_tensor *a,
                                   const weft_tensor *b, bool *found, int64_t *index);

/** Locates the first NaN, or else the first of the smallest elements. */
WEFT_API weft_status weft_min_element(const weft_context *ctx, const weft_tensor *a,
                                      int64_t *index);

/** Locates the first NaN, or else the first of the largest elements. */
WEFT_API weft_status weft_max_element(const weft_context *ctx, const weft_tensor *a,
                                      int64_t *index);

/** Locates the first of the smallest elements by the caller's comparison. */
WEFT_API weft_status weft_min_element_by(const weft_context *ctx, const weft_tensor *a,
                                         weft_comparison *less, void *user,
                                         weft_execution execution, int64_t *index);

/** Locates the first of the largest elements by the caller's comparison. */
WEFT_API weft_status weft_max_element_by(const weft_context *ctx, const weft_tensor *a,
                                         weft_comparison *less, void *user,
                                         weft_execution execution, int64_t *index);

/** @}
 * @name Reduce
 * @{ */

/** The sum of the elements. */
WEFT_API weft_status weft_sum(const weft_context *ctx, const weft_tensor *a, weft_scalar *sum);

/** Reduces along `count` modes, which stay with extent 1 if `keep`, and are dropped otherwise. A
 * new result follows the layout of `a`, and has offsets 0. A position along a single mode is an
 * index of `a`, and so counts from the offset of that mode. */
WEFT_API weft_status weft_reduce(const weft_context *ctx, const weft_tensor *a,
                                 weft_reduction reduction, int count, const int *modes, bool keep,
                                 weft_tensor **result);

/** The sum of `a * b`, with `a` conjugated on request. */
WEFT_API weft_status weft_inner(const weft_context *ctx, const weft_tensor *a, const weft_tensor *b,
                                bool conjugate, weft_scalar *inner);

/** The Frobenius norm. */
WEFT_API weft_status weft_norm(const weft_context *ctx, const weft_tensor *a, double *norm);

/** Folds the elements, in index order, into `total`, which holds the initial value. */
WEFT_API weft_status weft_accumulate(const weft_context *ctx, const weft_tensor *a, weft_fold *fold,
                                     void *user, weft_execution execution, void *total);

/** weft_accumulate() over the results of `multiply`. */
WEFT_API weft_status weft_inner_product(const weft_context *ctx, const weft_tensor *a,
                                        const weft_tensor *b, weft_fold *fold,
                                        weft_binary *multiply, void *user, weft_execution execution,
                                        void *total);

/** @} */

WEFT_END_DECLS

#endif
