/* The lanes form: vectors run along the rows of A, B and C, which include the batch. */
#ifndef WEFT_CONTRACT_BLOCKING_LANES_H
#define WEFT_CONTRACT_BLOCKING_LANES_H

#include "contract/blocking/rows.h"

extern const weft_block_form weft_lanes_form;

/* Its members, for a solver that has a form like it. */
void weft_lanes_build(weft_builder *b);
size_t weft_lanes_packed_size(const weft_blocking *blocking, int input);
void weft_lanes_count_packing(const weft_blocking *blocking, int input, double times,
                              weft_work *work);

/* Moves the batch modes into M, whose strides in B are then no longer 0. */
void weft_fold_batch(weft_problem *problem);

#endif
