/* The cache lines that a block of an input covers, for prefetching. */
#ifndef WEFT_CONTRACT_BLOCKING_LINES_H
#define WEFT_CONTRACT_BLOCKING_LINES_H

#include "contract/blocking/blocking.h"

/* The most lines that weft_list_lines gives; 0 for an input that is not prefetched. */
int64_t weft_count_lines(const weft_blocking *blocking, int operand);

/* Lists their offsets in memory order, for a whole block, and returns how many there are. `data`
 * is the operand's first block. */
int64_t weft_list_lines(const weft_blocking *blocking, int operand, const char *data,
                        int64_t *lines);

#endif
