/* The contraction leaves for 64-bit integers. Signed ones wrap to the same bits. */
#define PART uint64_t
#define PARTS 1
#define FMA(a, b, c) ((a) * (b) + (c))
#define KERNELS WEFT_TARGET_NAME(weft_product_u64)
#include "kernels/product/leaves.inc"
