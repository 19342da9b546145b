/* The scaled copy behind one-operand plans and the handling of overlap. */
#ifndef WEFT_ELEMENTWISE_UPDATE_H
#define WEFT_ELEMENTWISE_UPDATE_H

#include "base/scalar.h"

#include <weft/context.h>
#include <weft/iter.h>

/* to = alpha * from + beta * to (from conjugated on request); beta 0 does not read `to`, alpha 1
 * and beta 0 copy the bits. The operands are checked, of one type (floating, complex, or 32/64-bit
 * integer) and equal extents, and do not overlap. Allocates nothing and cannot fail. */
void weft_update(const weft_context *ctx, const weft_element *alpha, bool conjugate, weft_iter from,
                 const weft_element *beta, weft_iter to);

/* The same on this thread, for elements of 4 bytes or more. It uses no tiles, so it is slower where
 * it transposes, but it fits the stack of a worker. */
void weft_update_in_runs(const weft_context *ctx, const weft_element *alpha, bool conjugate,
                         weft_iter from, const weft_element *beta, weft_iter to);

#endif
