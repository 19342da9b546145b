/* What the elementwise leaves add to kernels/vector.h: lanes of 64 bits, extremes, and a
 * test of all lanes.
 */
#ifndef WEFT_KERNELS_ELEMENTWISE_WIDE_H
#define WEFT_KERNELS_ELEMENTWISE_WIDE_H

#include "base/scalar.h"
#include "kernels/vector.h"

#if defined(WEFT_TARGET_AVX512) && !defined(WEFT_EMULATE_AVX512)
#define WEFT_X86_BITS 512
#elif defined(WEFT_TARGET_AVX2)
#define WEFT_X86_BITS 256
#else
#define WEFT_X86_BITS 0
#endif

enum { WEFT_WIDE_LANES = WEFT_VECTOR_BYTES / 8 };

typedef uint64_t weft_vector_u64 __attribute__((vector_size(WEFT_VECTOR_BYTES)));

/* The product of the low 32 bits of each lane with `factor`. */
WEFT_INLINE weft_vector_u64 weft_multiply_low(weft_vector_u64 a, uint32_t factor)
{
#if WEFT_X86_BITS == 512
    return (weft_vector_u64)_mm512_mul_epu32((__m512i)a, _mm512_set1_epi64(factor));
#elif WEFT_X86_BITS == 256
    return (weft_vector_u64)_mm256_mul_epu32((__m256i)a, _mm256_set1_epi64x(factor));
#else
    return (a & UINT32_MAX) * factor;
#endif
}

/* Loads a float into each lane. Here and in the next, GCC 12 makes slow code of a plain loop. */
WEFT_INLINE weft_vector_f64 weft_widen_floats(const void *address)
{
#if WEFT_X86_BITS == 512
    return _mm512_cvtps_pd(_mm256_loadu_ps(address));
#elif WEFT_X86_BITS == 256
    return _mm256_cvtps_pd(_mm_loadu_ps(address));
#else
    float __attribute__((vector_size(WEFT_VECTOR_BYTES / 2))) floats;
    memcpy(&floats, address, sizeof floats);
    return __builtin_convertvector(floats, weft_vector_f64);
#endif
}

/* Loads an unsigned integer of 1, 2 or 4 bytes into each lane. */
WEFT_INLINE weft_vector_u64 weft_widen_integers(const void *address, int size)
{
#if WEFT_X86_BITS == 512
    return (weft_vector_u64)(size == 1   ? _mm512_cvtepu8_epi64(_mm_loadl_epi64(address))
                             : size == 2 ? _mm512_cvtepu16_epi64(_mm_loadu_si128(address))
                                         : _mm512_cvtepu32_epi64(_mm256_loadu_si256(address)));
#elif WEFT_X86_BITS == 256
    return (weft_vector_u64)(size == 1   ? _mm256_cvtepu8_epi64(_mm_loadu_si32(address))
                             : size == 2 ? _mm256_cvtepu16_epi64(_mm_loadl_epi64(address))
                                         : _mm256_cvtepu32_epi64(_mm_loadu_si128(address)));
#else
    weft_vector_u64 wide = {0};
    WEFT_UNROLL
    for (int lane = 0; lane < WEFT_WIDE_LANES; lane++) {
        weft_element element;
        memcpy(&element, (const char *)address + lane * size, (size_t)size);
        wide[lane] = size == 1 ? element.u8 : size == 2 ? element.u16 : element.u32;
    }
    return wide;
#endif
}

/* The larger or the smaller in each lane, for elements of 4 or 8 bytes. If they are equal or one is
 * NaN, it is that of b. */
#if WEFT_X86_BITS
#define WEFT_X86_OF(bits, name) _mm##bits##_##name
#define WEFT_X86(bits, name) WEFT_X86_OF(bits, name)
WEFT_INLINE weft_vector weft_extreme_reals(weft_vector a, weft_vector b, int size, bool largest)
{
    weft_vector_f32 x = (weft_vector_f32)a, y = (weft_vector_f32)b;
    weft_vector_f64 u = (weft_vector_f64)a, v = (weft_vector_f64)b;
    if (size == 4)
        return (weft_vector)(largest ? WEFT_X86(WEFT_X86_BITS, max_ps)(x, y)
                                     : WEFT_X86(WEFT_X86_BITS, min_ps)(x, y));
    return (weft_vector)(largest ? WEFT_X86(WEFT_X86_BITS, max_pd)(u, v)
                                 : WEFT_X86(WEFT_X86_BITS, min_pd)(u, v));
}
#endif

/* Whether a comparison held in any lane. */
WEFT_INLINE bool weft_any(weft_vector mask)
{
#if WEFT_X86_BITS == 512
    return _mm512_test_epi32_mask((__m512i)mask, (__m512i)mask) != 0;
#elif WEFT_X86_BITS == 256
    return _mm256_movemask_epi8((__m256i)mask) != 0;
#else
    uint64_t all = 0;
    for (int lane = 0; lane < WEFT_WIDE_LANES; lane++)
        all |= ((weft_vector_u64)mask)[lane];
    return all != 0;
#endif
}

#endif
