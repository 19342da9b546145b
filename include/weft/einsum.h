/** @file
 * Contractions of any number of inputs, written in Einstein's notation as NumPy reads it.
 *
 * An expression has one term per input, separated by commas, and then `->` and the output's term:
 * "ij,jk->ik" is a matrix product. A term has one letter per mode. The letters are `a` to `z`, `A`
 * to `Z`, and in UTF-8 every code point from U+00A1 on, as opt_einsum and cotengra write them.
 * - Modes with one letter run together, also within one input, where they select a diagonal. Their
 *   extents are equal, except that an input's extent of 1 is broadcast against other operands.
 * - A letter that the output lacks is summed over. Each of the output's letters is in some input,
 *   and only once in the output.
 * - `...` stands for the modes that a term does not name. Those of all terms are aligned at their
 *   last mode and broadcast, and the output keeps them.
 * - Without `->`, the output has the modes of `...` and then the letters that appear only once,
 *   in the order of their code points, so with capitals first.
 * - Spaces are ignored, except inside `->` and `...`.
 *
 * A malformed expression fails with WEFT_ERROR_ARGUMENT, and the message points at the character.
 * Types and limits are those of weft_plan_create(), which takes integers in place of letters.
 */
#ifndef WEFT_EINSUM_H
#define WEFT_EINSUM_H

#include <weft/plan.h>
#include <weft/tensor.h>

WEFT_BEGIN_DECLS

/** Overwrites `output` with the contraction of `count` inputs that `spec` describes. */
WEFT_API weft_status weft_iter_einsum(const weft_context *ctx, const char *spec, int count,
                                      const weft_iter *inputs, weft_iter output);

/** weft_iter_einsum() on tensors, which it only reads. A new result is last-order if the first
 * input is, and first-order otherwise. */
WEFT_API weft_status weft_einsum(const weft_context *ctx, const char *spec, int count,
                                 weft_tensor *const *inputs, weft_tensor **result);

/** Gives the order and the extents of the output; WEFT_MAX_ORDER extents are always room enough. It
 * reads only the orders and extents of the inputs, and fails if they do not fit the expression. */
WEFT_API weft_status weft_einsum_shape(const char *spec, int count, const weft_iter *inputs,
                                       int *order, int64_t *extents);

/** weft_plan_create() with the labels of an expression. It reads no operand's `data`. */
WEFT_API weft_status weft_einsum_plan(const weft_context *ctx, const char *spec, int count,
                                      const weft_iter *inputs, weft_iter output, weft_plan **plan);

WEFT_END_DECLS

#endif
