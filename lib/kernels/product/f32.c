/* The contraction leaves for float. */
#define PART float
#define PARTS 1
#define FMA(a, b, c) weft_fma_f32(a, b, c)
#define KERNELS WEFT_TARGET_NAME(weft_product_f32)
#include "kernels/product/leaves.inc"
