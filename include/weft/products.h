/** @file
 * The named products.
 *
 * All operands of a product have one type: float, double, either complex type, or an integer type
 * of 32 or 64 bits, which wraps. Real and complex inputs of one precision may also be mixed, and C
 * is then complex. Nothing is conjugated. Unless stated, the output C is overwritten. Paired modes
 * have equal extents. A vector is any operand with at most one extent other than 1, such as `{n}`,
 * `{n, 1}`, `{1, n}` or a fiber. A product with vectors that leaves one mode or none can be written
 * into any such vector. Otherwise C has exactly the order of the product: to write into a fiber or
 * a slice, squeeze it first.
 *
 * On tensors, a new result has zero offsets. It is last-order if A is, and first-order otherwise
 * (also if A has fewer than two modes).
 */
#ifndef WEFT_PRODUCTS_H
#define WEFT_PRODUCTS_H

#include <weft/tensor.h>

WEFT_BEGIN_DECLS

/** Tensor times tensor: contracts mode `modes_a[i]` of A with mode `modes_b[i]` of B, for `pairs`
 * pairs. `modes_b` may be NULL, which means the same modes as of A. C has the free modes of A, then
 * those of B, each in ascending order. */
WEFT_API weft_status weft_iter_ttt(const weft_context *ctx, weft_iter a, weft_iter b, int pairs,
                                   const int *modes_a, const int *modes_b, weft_iter c);

/** The full form of weft_iter_ttt(). `phi` is a permutation of the modes of A, and `psi` of those
 * of B. Each lists the free modes in the order wanted in C, then the contracted ones pair by pair.
 */
WEFT_API weft_status weft_iter_ttt_permuted(const weft_context *ctx, weft_iter a, weft_iter b,
                                            int pairs, const int *phi, const int *psi, weft_iter c);

/** The outer product: C has the modes of A, then those of B. */
WEFT_API weft_status weft_iter_outer(const weft_context *ctx, weft_iter a, weft_iter b,
                                     weft_iter c);

/** Tensor times vector: contracts `mode` of A with the vector B. C lacks that mode. */
WEFT_API weft_status weft_iter_ttv(const weft_context *ctx, weft_iter a, weft_iter b, int mode,
                                   weft_iter c);

/** Tensor times matrix: contracts `mode` of A with mode 1 of B, whose extents are
 * `{k, a.extents[mode]}`. In C that mode has extent `k`. */
WEFT_API weft_status weft_iter_ttm(const weft_context *ctx, weft_iter a, weft_iter b, int mode,
                                   weft_iter c);

/** `C = alpha * product + beta * C` for the product of weft_iter_ttt(). With beta 0, C is not read,
 * and with alpha 0 the inputs are not. Fails for a scalar that the type of C cannot hold. */
WEFT_API weft_status weft_iter_ttt_scaled(const weft_context *ctx, weft_scalar alpha, weft_iter a,
                                          weft_iter b, int pairs, const int *modes_a,
                                          const int *modes_b, weft_scalar beta, weft_iter c);

/** The same for weft_iter_ttv(). */
WEFT_API weft_status weft_iter_ttv_scaled(const weft_context *ctx, weft_scalar alpha, weft_iter a,
                                          weft_iter b, int mode, weft_scalar beta, weft_iter c);

/** The same for weft_iter_ttm(). */
WEFT_API weft_status weft_iter_ttm_scaled(const weft_context *ctx, weft_scalar alpha, weft_iter a,
                                          weft_iter b, int mode, weft_scalar beta, weft_iter c);

/** weft_iter_ttv() with `vectors[i]` along `modes[i]`, for `count` different modes of A. NULL means
 * modes 0 to `count - 1`. The products run in the cheapest order. The tensors between them are
 * workspace: under too low a limit the call fails with WEFT_ERROR_WORKSPACE and the size needed. */
WEFT_API weft_status weft_iter_times_vectors(const weft_context *ctx, weft_iter a, int count,
                                             const weft_iter *vectors, const int *modes,
                                             weft_iter c);

/** weft_iter_times_vectors() along every mode but `skipped`, in ascending order. `count` is
 * `a.order - 1`, or `a.order`, and then `vectors[skipped]` is not looked at. */
WEFT_API weft_status weft_iter_times_vectors_except(const weft_context *ctx, weft_iter a, int count,
                                                    const weft_iter *vectors, int skipped,
                                                    weft_iter c);

/** Like weft_iter_times_vectors(), with weft_iter_ttm(). */
WEFT_API weft_status weft_iter_times_matrices(const weft_context *ctx, weft_iter a, int count,
                                              const weft_iter *matrices, const int *modes,
                                              weft_iter c);

/** Like weft_iter_times_vectors_except(), with weft_iter_ttm(). */
WEFT_API weft_status weft_iter_times_matrices_except(const weft_context *ctx, weft_iter a,
                                                     int count, const weft_iter *matrices,
                                                     int skipped, weft_iter c);

/** @name On tensors
 * Each is the weft_iter_ function of its name. The tensors in an array are only read.
 * @{ */

/** See weft_iter_ttt(). */
WEFT_API weft_status weft_ttt(const weft_context *ctx, const weft_tensor *a, const weft_tensor *b,
                              int pairs, const int *modes_a, const int *modes_b,
                              weft_tensor **result);

/** See weft_iter_ttt_permuted(). */
WEFT_API weft_status weft_ttt_permuted(const weft_context *ctx, const weft_tensor *a,
                                       const weft_tensor *b, int pairs, const int *phi,
                                       const int *psi, weft_tensor **result);

/** See weft_iter_outer(). */
WEFT_API weft_status weft_outer(const weft_context *ctx, const weft_tensor *a, const weft_tensor *b,
                                weft_tensor **result);

/** See weft_iter_ttv(). */
WEFT_API weft_status weft_ttv(const weft_context *ctx, const weft_tensor *a, const weft_tensor *b,
                              int mode, weft_tensor **result);

/** See weft_iter_ttm(). */
WEFT_API weft_status weft_ttm(const weft_context *ctx, const weft_tensor *a, const weft_tensor *b,
                              int mode, weft_tensor **result);

/** See weft_iter_ttt_scaled(). Here and in the next two, beta is ignored for a new result. */
WEFT_API weft_status weft_ttt_scaled(const weft_context *ctx, weft_scalar alpha,
                                     const weft_tensor *a, const weft_tensor *b, int pairs,
                                     const int *modes_a, const int *modes_b, weft_scalar beta,
                                     weft_tensor **result);

/** See weft_iter_ttv_scaled(). */
WEFT_API weft_status weft_ttv_scaled(const weft_context *ctx, weft_scalar alpha,
                                     const weft_tensor *a, const weft_tensor *b, int mode,
                                     weft_scalar beta, weft_tensor **result);

/** See weft_iter_ttm_scaled(). */
WEFT_API weft_status weft_ttm_scaled(const weft_context *ctx, weft_scalar alpha,
                                     const weft_tensor *a, const weft_tensor *b, int mode,
                                     weft_scalar beta, weft_tensor **result);

/** See weft_iter_times_vectors(). */
WEFT_API weft_status weft_times_vectors(const weft_context *ctx, const weft_tensor *a, int count,
                                        weft_tensor *const *vectors, const int *modes,
                                        weft_tensor **result);

/** See weft_iter_times_vectors_except(). The vector that is skipped may be NULL. */
WEFT_API weft_status weft_times_vectors_except(const weft_context *ctx, const weft_tensor *a,
                                               int count, weft_tensor *const *vectors, int skipped,
                                               weft_tensor **result);

/** See weft_iter_times_matrices(). */
WEFT_API weft_status weft_times_matrices(const weft_context *ctx, const weft_tensor *a, int count,
                                         weft_tensor *const *matrices, const int *modes,
                                         weft_tensor **result);

/** See weft_iter_times_matrices_except(). The matrix that is skipped may be NULL. */
WEFT_API weft_status weft_times_matrices_except(const weft_context *ctx, const weft_tensor *a,
                                                int count, weft_tensor *const *matrices,
                                                int skipped, weft_tensor **result);

/** @} */

WEFT_END_DECLS

#endif
