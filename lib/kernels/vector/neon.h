/* The NEON part of kernels/vector.h. NEON has no masks and no streaming intrinsic, so only the
 * fused multiply-add differs from the generic layer. */
#include <arm_neon.h>

WEFT_INLINE weft_vector_f32 weft_fma_f32(weft_vector_f32 a, weft_vector_f32 b, weft_vector_f32 c)
{
    return (weft_vector_f32)vfmaq_f32((float32x4_t)c, (float32x4_t)a, (float32x4_t)b);
}

WEFT_INLINE weft_vector_f64 weft_fma_f64(weft_vector_f64 a, weft_vector_f64 b, weft_vector_f64 c)
{
    return (weft_vector_f64)vfmaq_f64((float64x2_t)c, (float64x2_t)a, (float64x2_t)b);
}

#define WEFT_HAVE_FMA
#include "kernels/vector/generic.h"
