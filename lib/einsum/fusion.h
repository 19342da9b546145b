/* Fusing the steps of a network along modes of the output. Each slice goes through all steps on one
 * thread, so the intermediates stay in its cache and never take their full size. The slices are the
 * units of the split. Their shape follows from the operands and the instruction set alone.
 *
 * Where memory is the limit, the slices are fine: they fit in the first-level cache, and every step
 * asks for a part of the next one. Memory is then as busy as under one loop that does it all. */
#ifndef WEFT_EINSUM_FUSION_H
#define WEFT_EINSUM_FUSION_H

#include "einsum/network.h"

/* Bounds arrays. Larger networks seldom have one mode that runs through all steps. */
enum { WEFT_FUSED_INPUTS = 32 };

/* Sets the network's `single_pass` if it has one, or else its `fusion` if that pays. The operands
 * are those that it was made from. */
weft_status weft_fuse(weft_network *network, const weft_operand *inputs, weft_operand output);

void weft_fusion_free(weft_network *network);

/* In bytes, from one index of a label to the next. */
int64_t weft_step_along(const weft_graph *graph, int operand, int label);

/* slices.c. On all threads. */
size_t weft_fusion_workspace(const weft_network *network);

/* The arguments have been checked, and the output overlaps no input. */
weft_status weft_fusion_execute(const weft_network *network, const weft_buffer *supplied,
                                weft_scalar alpha, const void *const *inputs, weft_scalar beta,
                                void *output);

#endif
