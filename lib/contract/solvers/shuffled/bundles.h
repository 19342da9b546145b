/* Cutting the rows of a block into shuffled vectors, and bundling those of one pattern. */
#ifndef WEFT_CONTRACT_SOLVERS_SHUFFLED_BUNDLES_H
#define WEFT_CONTRACT_SOLVERS_SHUFFLED_BUNDLES_H

#include "contract/blocking/blocking.h"

/* The room for the bundles of any block of a blocking. */
size_t weft_bundles_size(const weft_blocking *blocking);

/* `offsets` lists `count` rows in each operand. Sets the block's bundles, in `memory`. False if the
 * rows are too irregular for them. */
bool weft_bundles_build(const weft_blocking *blocking, const int64_t *const offsets[WEFT_OPERANDS],
                        int64_t count, void *memory, weft_block *block);

#endif
