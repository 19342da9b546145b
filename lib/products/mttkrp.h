/* The shape of an MTTKRP, so that a result can be made before it runs. */
#ifndef WEFT_PRODUCTS_MTTKRP_H
#define WEFT_PRODUCTS_MTTKRP_H

#include "products/operands.h"

/* Checks the inputs of weft_iter_mttkrp. */
weft_status weft_mttkrp_shape(const weft_iter *a, int count, const weft_iter *matrices, int mode,
                              weft_product_shape *shape);

#endif
