/* A batch of bilinear forms with one small real matrix, as in "ni,ij,nj->n", done in one pass. */
#ifndef WEFT_EINSUM_BILINEAR_H
#define WEFT_EINSUM_BILINEAR_H

#include "einsum/network.h"

bool weft_is_bilinear(const weft_network *network);

weft_single_pass weft_bilinear_execute;

#endif
