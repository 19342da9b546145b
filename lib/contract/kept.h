/* Whole plans, kept from one-off calls. Programs repeat their shapes, and for a product of some
 * microseconds even a recalled choice takes a third as long to prepare as to run. A plan that is
 * not written again also stays in the caches of the team.
 *
 * The plans lie in a static table. It belongs to the first thread that makes such a call outside a
 * parallel region, so that no thread ever waits for another's cache lines. */
#ifndef WEFT_CONTRACT_KEPT_H
#define WEFT_CONTRACT_KEPT_H

#include "contract/product.h"

/* As weft_product_make, but `*product` is either `room` or an equal one that is kept. After a
 * success, pass it to weft_product_drop. */
weft_status weft_product_obtain(const char *operation, const weft_context *ctx, int count,
                                const weft_operand *inputs, const weft_operand *output,
                                weft_product *room, const weft_product **product);

void weft_product_drop(const weft_product *product, const weft_product *room);

#endif
