/** @file
 * First-level operations on multi-iterators: write, count, test, locate, reduce and sort.
 *
 * - Operands have equal extents (else WEFT_ERROR_SHAPE) and, unless stated, one element type (else
 *   WEFT_ERROR_TYPE). Their strides are free.
 * - Index order is mode 0 fastest, whatever the strides, and "first" means first in it.
 * - Floating elements are equal as by `==`: NaN equals nothing, and -0 equals 0. Opaque elements
 *   are equal if their bytes are. An operation that takes or gives a number refuses them.
 * - An output that overlaps an input, other than element for element, takes workspace for a copy.
 * - Callbacks get pointers to elements, and `user`. For the same per fiber, see
 *   weft_iter_for_each_fiber().
 */
#ifndef WEFT_ITER_ALGORITHMS_H
#define WEFT_ITER_ALGORITHMS_H

#include <weft/iter_fibers.h>

WEFT_BEGIN_DECLS

/** Reads or changes an element. */
typedef void weft_visitor(void *element, void *user);
/** Writes the element that is number `position` in index order. */
typedef void weft_generator(int64_t position, void *result, void *user);
/** Writes a function of one element. In place, `result` is `a`. */
typedef void weft_unary(const void *a, void *result, void *user);
/** Writes a function of two elements. In place, `result` is `a` or `b`. */
typedef void weft_binary(const void *a, const void *b, void *result, void *user);
/** Tests an element. */
typedef bool weft_predicate(const void *element, void *user);
/** Whether `a` comes before `b`, in a strict weak order. */
typedef bool weft_comparison(const void *a, const void *b, void *user);
/** Takes an element into `total`. */
typedef void weft_fold(void *total, const void *element, void *user);

/** What weft_iter_reduce() makes of the elements. The result is float64 for the mean, variance and
 * norm of integers or bool, and real for the variance and norm of complex numbers. */
typedef enum weft_reduction {
    WEFT_SUM,      /**< Unsigned integers give uint64, and other integers and bool int64. */
    WEFT_MEAN,     /**< NaN if there are no elements. */
    WEFT_VARIANCE, /**< The mean of the squared distances from the mean. */
    WEFT_NORM,     /**< The root of the sum of squares, free of needless overflow. */
    WEFT_MINIMUM, /**< NaN if there is one. Like the next three, it needs elements with an order. */
    WEFT_MAXIMUM, /**< NaN if there is one. */
    WEFT_ARGMIN,  /**< The int64 position of the first NaN, or else of the first minimum. */
    WEFT_ARGMAX   /**< The same for the maximum. */
} weft_reduction;

/** What weft_iter_random() draws from. */
typedef enum weft_distribution {
    WEFT_UNIFORM, /**< From 0 up to 1, which is left out. */
    WEFT_NORMAL   /**< With mean 0 and variance 1. */
} weft_distribution;

/** @name Write
 * @{ */

/** Calls `visit` on every element. Since it may write, `a` must not overlap itself. */
WEFT_API weft_status weft_iter_for_each(const weft_context *ctx, weft_iter a, weft_visitor *visit,
                                        void *user, weft_execution execution);

/** Copies, converting between numeric types: integers wrap, floating to integer truncates and
 * saturates with NaN giving 0, and all but zero is true. Complex to any other kind is refused. */
WEFT_API weft_status weft_iter_copy(const weft_context *ctx, weft_iter a, weft_iter output);

/** Copies the elements that pass `test` to the same indices, and leaves the others alone. */
WEFT_API weft_status weft_iter_copy_if(const weft_context *ctx, weft_iter a, weft_predicate *test,
                                       void *user, weft_execution execution, weft_iter output);

/** Sets each element of `output` to a function of that of `a`. The types may differ. */
WEFT_API weft_status weft_iter_transform(const weft_context *ctx, weft_iter a, weft_unary *function,
                                         void *user, weft_execution execution, weft_iter output);

/** weft_iter_transform() with two inputs. */
WEFT_API weft_status weft_iter_transform2(const weft_context *ctx, weft_iter a, weft_iter b,
                                          weft_binary *function, void *user,
                                          weft_execution execution, weft_iter output);

/** Sets every element to `value`. */
WEFT_API weft_status weft_iter_fill(const weft_context *ctx, weft_scalar value, weft_iter output);

/** Has `generate` write every element. */
WEFT_API weft_status weft_iter_generate(const weft_context *ctx, weft_generator *generate,
                                        void *user, weft_execution execution, weft_iter output);

/** Writes `start`, `start + 1`, ... in index order. Integers wrap, and bool is refused. */
WEFT_API weft_status weft_iter_iota(const weft_context *ctx, weft_scalar start, weft_iter output);

/** Fills with random numbers of a floating type. Both parts of a complex one are drawn alike. An
 * element depends on the seed and on its position in index order, and not on strides or threads.
 * The generator is Philox4x32-10, which is not for secrets. */
WEFT_API weft_status weft_iter_random(const weft_context *ctx, weft_distribution distribution,
                                      uint64_t seed, weft_iter output);

/** Joins `count` inputs, at least one, along `mode`. Their other extents are those of `output`. */
WEFT_API weft_status weft_iter_concatenate(const weft_context *ctx, int count,
                                           const weft_iter *inputs, int mode, weft_iter output);

/** Sets `output` to `a` with its modes permuted: mode `r` of `output` is mode `permutation[r]` of
 * `a`. Fails with WEFT_ERROR_ARGUMENT if the `a.order` entries are no permutation. */
WEFT_API weft_status weft_iter_transpose(const weft_context *ctx, weft_iter a,
                                         const int *permutation, weft_iter output);

/** @}
 * @name Count and test
 * The tests stop as soon as the answer is known.
 * @{ */

/** Counts the elements equal to `value`. */
WEFT_API weft_status weft_iter_count(const weft_context *ctx, weft_iter a, weft_scalar value,
                                     int64_t *count);

/** Counts the elements that pass `test`. */
WEFT_API weft_status weft_iter_count_if(const weft_context *ctx, weft_iter a, weft_predicate *test,
                                        void *user, weft_execution execution, int64_t *count);

/** Whether the extents and all elements are equal. Different extents are no failure. */
WEFT_API weft_status weft_iter_equal(const weft_context *ctx, weft_iter a, weft_iter b,
                                     bool *answer);

/** Whether `|a - b| <= absolute + relative * |b|` at every index, computed in double. An infinity
 * is close to itself only, and NaN to nothing. A tolerance that is negative or NaN is refused. */
WEFT_API weft_status weft_iter_allclose(const weft_context *ctx, weft_iter a, weft_iter b,
                                        double relative, double absolute, bool *answer);

/** Whether every element passes `test`; true if there is none. Here and in the other operations
 * that count or search by a predicate, a NULL `test` passes the numbers that are not zero. */
WEFT_API weft_status weft_iter_all_of(const weft_context *ctx, weft_iter a, weft_predicate *test,
                                      void *user, weft_execution execution, bool *answer);

/** Whether some element passes `test`. */
WEFT_API weft_status weft_iter_any_of(const weft_context *ctx, weft_iter a, weft_predicate *test,
                                      void *user, weft_execution execution, bool *answer);

/** Whether no element passes `test`. */
WEFT_API weft_status weft_iter_none_of(const weft_context *ctx, weft_iter a, weft_predicate *test,
                                       void *user, weft_execution execution, bool *answer);

/** @}
 * @name Locate
 * `index` receives a multi-index, one entry per mode, unless it is NULL or nothing is found.
 * @{ */

/** Locates the first element equal to `value`. */
WEFT_API weft_status weft_iter_find(const weft_context *ctx, weft_iter a, weft_scalar value,
                                    bool *found, int64_t *index);

/** Locates the first element that passes `test`. */
WEFT_API weft_status weft_iter_find_if(const weft_context *ctx, weft_iter a, weft_predicate *test,
                                       void *user, weft_execution execution, bool *found,
                                       int64_t *index);

/** Locates the first index at which `a` and `b` differ. */
WEFT_API weft_status weft_iter_mismatch(const weft_context *ctx, weft_iter a, weft_iter b,
                                        bool *found, int64_t *index);

/** Locates the first NaN, or else the first of the smallest elements. Refuses an empty operand, and
 * complex and opaque elements. */
WEFT_API weft_status weft_iter_min_element(const weft_context *ctx, weft_iter a, int64_t *index);

/** Locates the first NaN, or else the first of the largest elements. Fails likewise. */
WEFT_API weft_status weft_iter_max_element(const weft_context *ctx, weft_iter a, int64_t *index);

/** Locates the first of the smallest elements by the caller's comparison, for any type. */
WEFT_API weft_status weft_iter_min_element_by(const weft_context *ctx, weft_iter a,
                                              weft_comparison *less, void *user,
                                              weft_execution execution, int64_t *index);

/** Locates the first of the largest elements by the caller's comparison, for any type. */
WEFT_API weft_status weft_iter_max_element_by(const weft_context *ctx, weft_iter a,
                                              weft_comparison *less, void *user,
                                              weft_execution execution, int64_t *index);

/** @}
 * @name Reduce
 * A scalar result is in `as.f64` for real elements, `as.c128` for complex, `as.u64` for unsigned
 * and `as.i64` for the others. Floating sums are blocked, in an order that the strides fix.
 * @{ */

/** The sum of the elements. Integers and bool are added in 64 bits, which wrap. */
WEFT_API weft_status weft_iter_sum(const weft_context *ctx, weft_iter a, weft_scalar *sum);

/** Reduces along `count` different modes. NULL means modes 0 to `count - 1`. `output` has the other
 * modes of `a`, or all of them with extent 1 for those that are reduced.
 *
 * A position counts from 0, in the index order of the reduced modes. An extreme or its position
 * along a mode of extent 0 fails with WEFT_ERROR_SHAPE. */
WEFT_API weft_status weft_iter_reduce(const weft_context *ctx, weft_iter a,
                                      weft_reduction reduction, int count, const int *modes,
                                      weft_iter output);

/** The sum of `a * b`, with `a` conjugated on request. Integers wrap in their own type, as in a
 * contraction, and bool is refused. */
WEFT_API weft_status weft_iter_inner(const weft_context *ctx, weft_iter a, weft_iter b,
                                     bool conjugate, weft_scalar *inner);

/** The Frobenius norm of numbers of any type. It overflows or underflows only if the result does.
 */
WEFT_API weft_status weft_iter_norm(const weft_context *ctx, weft_iter a, double *norm);

/** Folds the elements, in index order, into `total`, which holds the initial value.
 *
 * Serially, `total` may be of any type. In parallel it is of the element type and `fold` must be
 * associative: chunks that the extents fix are folded apart, then into `total` in order. */
WEFT_API weft_status weft_iter_accumulate(const weft_context *ctx, weft_iter a, weft_fold *fold,
                                          void *user, weft_execution execution, void *total);

/** weft_iter_accumulate() over the results of `multiply`, which have the element type of `a`. That
 * of `b` may differ. */
WEFT_API weft_status weft_iter_inner_product(const weft_context *ctx, weft_iter a, weft_iter b,
                                             weft_fold *fold, weft_binary *multiply, void *user,
                                             weft_execution execution, void *total);

/** @}
 * @name Order
 * Sorting is stable, and takes workspace for two fibers a thread. `output` may be `a`.
 * @{ */

/** Sorts each fiber along `mode` upwards, with NaN last. Refuses complex and opaque elements. */
WEFT_API weft_status weft_iter_sort(const weft_context *ctx, weft_iter a, int mode,
                                    weft_iter output);

/** Sorts each fiber along `mode` by the caller's comparison, for any type. */
WEFT_API weft_status weft_iter_sort_by(const weft_context *ctx, weft_iter a, int mode,
                                       weft_comparison *less, void *user, weft_execution execution,
                                       weft_iter output);

/** @} */

WEFT_END_DECLS

#endif
