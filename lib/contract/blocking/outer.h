/* The outer form: vectors run along the rows of A and C, and B is broadcast. */
#ifndef WEFT_CONTRACT_BLOCKING_OUTER_H
#define WEFT_CONTRACT_BLOCKING_OUTER_H

#include "contract/blocking/rows.h"

/* An input whose elements are each used more often than this is worth packing in any case. */
enum { WEFT_FEW_USES = 96 };

extern const weft_block_form weft_outer_form;

/* Its members, for a solver that has a form like it. */
void weft_outer_build(weft_builder *b);
size_t weft_outer_packed_size(const weft_blocking *blocking, int input);
void weft_outer_count_packing(const weft_blocking *blocking, int input, double times,
                              weft_work *work);

/* weft_blocking_begin for this form, which also orders the rows by the variant, and the sum. */
weft_blocking *weft_outer_begin(weft_candidate *candidate);

/* The usual depth for a box of an ordered sum. */
int64_t weft_outer_depth(const weft_problem *problem);

/* Whether the leaf reads an input in place about as fast as from a packed copy. The sum is cut. */
bool weft_outer_in_place(const weft_blocking *blocking, int input);

#endif
