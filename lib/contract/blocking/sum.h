/* Cutting the sum into boxes and chunks. This fixes its order, so nothing here sees the machine. */
#ifndef WEFT_CONTRACT_BLOCKING_SUM_H
#define WEFT_CONTRACT_BLOCKING_SUM_H

#include "contract/blocking/blocking.h"

/* So small an output cannot feed a large team by itself, so any sum that is long enough is cut into
 * chunks of at least so many terms. */
enum { WEFT_TINY_OUTPUT_BYTES = 1 << 20, WEFT_CHUNK_TERMS = 2048 };

/* In multiply-adds of an element: packing one of an input, writing one of a branch's sum and
 * reading it on another core, and adding one of a chunk's sum to its neighbour in cache. */
enum { WEFT_PACKING_COST = 20, WEFT_BRANCH_COST = 48, WEFT_MERGING_COST = 24 };

/* Beginning a run takes as long as reading so many bytes more, if a list of its lines is prefetched
 * and if the hardware has to find it. */
enum { WEFT_LISTED_RESTART = 256, WEFT_STREAM_RESTART = 1024 };

/* Has the microtiles write a dense C, whose modes are in the present order of M, N and Z. */
void weft_redirect_output(weft_blocking *blocking);

/* Cuts K, whose modes are in order, into boxes of at most `depth` terms, and sets the candidate's
 * order. */
void weft_cut_sum(weft_candidate *candidate, int64_t depth, bool may_chunk);

#endif
