/* Improving a product by timing its candidates. */
#ifndef WEFT_CONTRACT_MEASURE_H
#define WEFT_CONTRACT_MEASURE_H

#include "contract/product.h"

/* Times, for about `seconds`, the candidates that order the sum as the chosen one does and whose
 * lone worker needs at most `room` bytes, and keeps the fastest. They run on scratch operands. On
 * failure the product is as before. */
weft_status weft_product_measure(weft_product *product, double seconds, size_t room);

#endif
