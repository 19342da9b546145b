/** @file
 * The Kronecker, Khatri-Rao and Hadamard products, and MTTKRP.
 *
 * Types, and the layout of a new result, are as in products.h. The output C is overwritten.
 */
#ifndef WEFT_MATRIX_PRODUCTS_H
#define WEFT_MATRIX_PRODUCTS_H

#include <weft/tensor.h>

WEFT_BEGIN_DECLS

/** The Kronecker product of two tensors of one order. Along each mode, index `i` of A and index `j`
 * of B, whose extent is `n`, meet at index `i * n + j` of C. */
WEFT_API weft_status weft_iter_kronecker(const weft_context *ctx, weft_iter a, weft_iter b,
                                         weft_iter c);

/** The Khatri-Rao product of matrices with extents `{m, r}` and `{n, r}`: each column of C, whose
 * extents are `{m * n, r}`, is the Kronecker product of those of A and B. */
WEFT_API weft_status weft_iter_khatri_rao(const weft_context *ctx, weft_iter a, weft_iter b,
                                          weft_iter c);

/** The Hadamard product of two tensors with equal extents, as by weft_iter_multiply(). */
WEFT_API weft_status weft_iter_hadamard(const weft_context *ctx, weft_iter a, weft_iter b,
                                        weft_iter c);

/** The matricised tensor times Khatri-Rao product: column `r` of C is A times column `r` of each
 * matrix, along every mode but `mode`. A has at least two modes. The matrix of mode `m` has the
 * extents `{a.extents[m], rank}`, and so has C for `mode`. `count` is `a.order - 1`, or `a.order`,
 * and then `matrices[mode]` is not looked at.
 *
 * A is read once, in place. The partial products are workspace: under too low a limit the call
 * fails with WEFT_ERROR_WORKSPACE and the size needed. */
WEFT_API weft_status weft_iter_mttkrp(const weft_context *ctx, weft_iter a, int count,
                                      const weft_iter *matrices, int mode, weft_iter c);

/** @name On tensors
 * Each is the weft_iter_ function of its name.
 * @{ */

/** See weft_iter_kronecker(). */
WEFT_API weft_status weft_kronecker(const weft_context *ctx, const weft_tensor *a,
                                    const weft_tensor *b, weft_tensor **result);

/** See weft_iter_khatri_rao(). */
WEFT_API weft_status weft_khatri_rao(const weft_context *ctx, const weft_tensor *a,
                                     const weft_tensor *b, weft_tensor **result);

/** See weft_iter_hadamard(). */
WEFT_API weft_status weft_hadamard(const weft_context *ctx, const weft_tensor *a,
                                   const weft_tensor *b, weft_tensor **result);

/** See weft_iter_mttkrp(). The matrices are only read, and that of `mode` may be NULL. */
WEFT_API weft_status weft_mttkrp(const weft_context *ctx, const weft_tensor *a, int count,
                                 weft_tensor *const *matrices, int mode, weft_tensor **result);

/** @} */

WEFT_END_DECLS

#endif
