/* Gram products. If both inputs are one array and the result is symmetric or Hermitian, half of it
 * is computed and the rest mirrored. Products commute, so the bits are those of the full product.
 *
 * The half is not a triangle: row i has the n / 2 + 1 columns from i on, wrapping round at the end.
 * So all rows and all columns take equal time, and the split needs to know nothing of it. */
#ifndef WEFT_CONTRACT_BLOCKING_SYMMETRY_H
#define WEFT_CONTRACT_BLOCKING_SYMMETRY_H

#include "contract/blocking/block.h"
#include "contract/blocking/blocking.h"

/* Whether the result would be symmetric for one array, and halving would repay the mirroring. */
bool weft_may_halve(const weft_blocking *blocking, bool eager);

/* Whether this call is halved. */
bool weft_halves(const weft_blocking *blocking, const weft_call *call);

/* Runs the leaf on the parts of a block that the half touches. */
void weft_multiply_half(const weft_half *half, const weft_tables *tables, weft_pass *pass);

/* False if the half has no part of the block. */
bool weft_half_has_block(const weft_half *half, const weft_block *block);

/* Completes C or, if the sum is cut, each chunk's C. */
void weft_mirror(const weft_blocking *blocking, const weft_call *call);

#endif
