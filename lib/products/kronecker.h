/* The shapes of the Kronecker, Khatri-Rao and Hadamard products. Each function checks A and B. */
#ifndef WEFT_PRODUCTS_KRONECKER_H
#define WEFT_PRODUCTS_KRONECKER_H

#include "products/operands.h"

weft_status weft_kronecker_shape(const weft_iter *a, const weft_iter *b, weft_product_shape *shape);
weft_status weft_khatri_rao_shape(const weft_iter *a, const weft_iter *b,
                                  weft_product_shape *shape);
weft_status weft_hadamard_shape(const weft_iter *a, const weft_iter *b, weft_product_shape *shape);

#endif
