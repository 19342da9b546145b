/* Fusing the steps of a network along a mode of the output. Each slice of that mode goes through
 * all steps on one thread, so the intermediates stay in its cache and never take their full size.
 * The slices are the units of the split. Their width follows from the shapes alone. */
#ifndef WEFT_EINSUM_FUSION_H
#define WEFT_EINSUM_FUSION_H

#include "einsum/network.h"

/* Sets the network's `fusion` if that pays. The operands are those that it was made from. */
weft_status weft_fuse(weft_network *network, const weft_operand *inputs, weft_operand output);

void weft_fusion_free(weft_network *network);

/* On all threads. */
size_t weft_fusion_workspace(const weft_network *network);

/* The arguments have been checked, and the output overlaps no input. */
weft_status weft_fusion_execute(const weft_network *network, const weft_buffer *supplied,
                                weft_scalar alpha, const void *const *inputs, weft_scalar beta,
                                void *output);

#endif
