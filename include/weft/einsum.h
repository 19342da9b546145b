/** @file
 * Contractions written in Einstein's notation.
 */
#ifndef WEFT_EINSUM_H
#define WEFT_EINSUM_H

#include <weft/plan.h>

WEFT_BEGIN_DECLS

/** Overwrites `output` with the contraction that `spec` describes, such as "ij,jk->ik". */
WEFT_API weft_status weft_iter_einsum(const weft_context *ctx, const char *spec, int count,
                                      const weft_iter *inputs, weft_iter output);

WEFT_END_DECLS

#endif
