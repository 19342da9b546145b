/* The contraction leaves for complex float. */
#define PART float
#define PARTS 2
#define FMA(a, b, c) weft_fma_f32(a, b, c)
#define KERNELS WEFT_TARGET_NAME(weft_product_c64)
#include "kernels/product/leaves.inc"
