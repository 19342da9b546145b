/* A network with no sum, done in one pass. Along the output's fastest modes, each input must be
 * contiguous as the output is, or have a single element. */
#ifndef WEFT_EINSUM_POINTWISE_H
#define WEFT_EINSUM_POINTWISE_H

#include "einsum/network.h"

/* Sets the network's `pointwise_modes`, and returns true, if it suits. */
bool weft_pointwise_plan(weft_network *network);

/* The arguments have been checked, and the output overlaps no input. */
weft_status weft_pointwise_execute(const weft_network *network, weft_scalar alpha,
                                   const void *const *inputs, weft_scalar beta, void *output);

#endif
