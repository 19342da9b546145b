/* A network with no sum, done in one pass. Along the output's fastest modes, each input must be
 * contiguous as the output is, or have a single element. */
#ifndef WEFT_EINSUM_POINTWISE_H
#define WEFT_EINSUM_POINTWISE_H

#include "einsum/network.h"

bool weft_is_pointwise(const weft_network *network);

weft_single_pass weft_pointwise_execute;

#endif
