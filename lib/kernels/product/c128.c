/* The contraction leaves for complex double. */
#define PART double
#define PARTS 2
#define FMA(a, b, c) weft_fma_f64(a, b, c)
#define KERNELS WEFT_TARGET_NAME(weft_product_c128)
#include "kernels/product/leaves.inc"
