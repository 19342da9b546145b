/* Cutting the sum into boxes and chunks. This fixes its order, so nothing here sees the machine. */
#ifndef WEFT_CONTRACT_BLOCKING_SUM_H
#define WEFT_CONTRACT_BLOCKING_SUM_H

#include "contract/blocking/blocking.h"

/* A sum is cut into chunks, of at least so many terms, only for an output that cannot feed a large
 * team by itself. */
enum { WEFT_TINY_OUTPUT_BYTES = 1 << 20, WEFT_CHUNK_TERMS = 2048 };

/* Has the microtiles write a dense C, whose modes are in the present order of M, N and Z. */
void weft_redirect_output(weft_blocking *blocking);

/* Cuts K, whose modes are in order, into boxes of at most `depth` terms, and sets the candidate's
 * order. */
void weft_cut_sum(weft_candidate *candidate, int64_t depth, bool may_chunk);

/* Adds the chunks' partial sums pairwise, in a fixed order, and then into the output. */
void weft_add_chunks(const weft_blocking *blocking, const weft_call *call);

#endif
