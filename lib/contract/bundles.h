/* Cutting the rows of a block into shuffled vectors, and bundling those of one pattern. */
#ifndef WEFT_CONTRACT_BUNDLES_H
#define WEFT_CONTRACT_BUNDLES_H

#include "contract/schedule.h"

/* The room for the bundles of any block of a schedule. */
size_t weft_bundles_size(const weft_schedule *schedule);

/* `offsets` lists `count` rows in each operand. Sets the block's bundles, in `memory`, unless the
 * rows are too irregular for them. */
void weft_bundles_build(const weft_schedule *schedule, const int64_t *const offsets[WEFT_OPERANDS],
                        int64_t count, void *memory, weft_block *block);

#endif
