#include "kernels/product/kernels.h"

#include "base/dtype.h"

#define KERNELS_BY_TYPE(isa, suffix)                                                               \
    [isa] = {                                                                                      \
        [WEFT_F32] = &weft_product_f32_##suffix, [WEFT_F64] = &weft_product_f64_##suffix,          \
        [WEFT_C64] = &weft_product_c64_##suffix, [WEFT_C128] = &weft_product_c128_##suffix,        \
        [WEFT_I32] = &weft_product_u32_##suffix, [WEFT_U32] = &weft_product_u32_##suffix,          \
        [WEFT_I64] = &weft_product_u64_##suffix, [WEFT_U64] = &weft_product_u64_##suffix,          \
    },

const weft_product_kernels *weft_product_kernels_for(weft_isa isa, weft_dtype dtype)
{
    static const weft_product_kernels *const table[WEFT_ISA_END][WEFT_DTYPE_END] = {
        WEFT_FOR_EACH_ISA(KERNELS_BY_TYPE)};
    return table[isa][dtype];
}
