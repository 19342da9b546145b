/* The contraction leaves for double. */
#define PART double
#define PARTS 1
#define FMA(a, b, c) weft_fma_f64(a, b, c)
#define KERNELS WEFT_TARGET_NAME(weft_product_f64)
#include "kernels/product/leaves.inc"
