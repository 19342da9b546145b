/* The AVX2 part of kernels/vector.h. */
#include "kernels/vector/x86.h"

WEFT_INLINE weft_vector_f32 weft_fma_f32(weft_vector_f32 a, weft_vector_f32 b, weft_vector_f32 c)
{
    return _mm256_fmadd_ps(a, b, c);
}

WEFT_INLINE weft_vector_f64 weft_fma_f64(weft_vector_f64 a, weft_vector_f64 b, weft_vector_f64 c)
{
    return _mm256_fmadd_pd(a, b, c);
}

WEFT_INLINE weft_vector weft_load_first(const void *address, int bytes)
{
    __m256i starts = _mm256_setr_epi32(0, 4, 8, 12, 16, 20, 24, 28);
    return (weft_vector)_mm256_maskload_ps(address,
                                           _mm256_cmpgt_epi32(_mm256_set1_epi32(bytes), starts));
}

/* In pieces, because the masked store is microcoded on AMD processors. */
WEFT_INLINE void weft_store_first(void *address, weft_vector value, int bytes)
{
    char *to = address;
    if (bytes == WEFT_VECTOR_BYTES) {
        weft_store(to, value);
        return;
    }
    __m128i rest = _mm256_castsi256_si128((__m256i)value);
    if (bytes & 16) {
        memcpy(to, &rest, 16);
        rest = _mm256_extracti128_si256((__m256i)value, 1);
        to += 16;
    }
    if (bytes & 8) {
        memcpy(to, &rest, 8);
        rest = _mm_unpackhi_epi64(rest, rest);
        to += 8;
    }
    if (bytes & 4)
        memcpy(to, &rest, 4);
}

WEFT_INLINE weft_vector weft_load_piece(const void *address, int bytes)
{
    return (weft_vector)_mm256_zextps128_ps256(weft_load_low(address, bytes));
}

WEFT_INLINE void weft_store_piece(void *address, weft_vector value, int bytes)
{
    weft_store_low(address, _mm256_castps256_ps128((__m256)value), bytes);
}

WEFT_INLINE weft_vector weft_load_pair(const void *first, const void *second, int bytes)
{
    return (weft_vector)weft_load_low_pair(first, second, bytes);
}

WEFT_INLINE weft_vector weft_load_quad(const char *first, const char *third, int64_t apart,
                                       int bytes)
{
    return (weft_vector)weft_load_low_quad(first, third, apart, bytes);
}

WEFT_INLINE void weft_store_pair(void *first, void *second, weft_vector value, int bytes)
{
    weft_store_low_pair(first, second, (__m256)value, bytes);
}

WEFT_INLINE weft_vector weft_splice(weft_vector a, weft_vector b, int bytes)
{
    __m256i index =
        _mm256_sub_epi32(_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7), _mm256_set1_epi32(bytes >> 2));
    return (weft_vector)_mm256_blendv_ps(_mm256_permutevar8x32_ps((__m256)b, index),
                                         _mm256_permutevar8x32_ps((__m256)a, index), (__m256)index);
}

WEFT_INLINE __m256 weft_load_window(const char *address, uint32_t taken, int64_t window)
{
    const float *words = (const void *)(address + window * WEFT_VECTOR_BYTES);
    if (__builtin_constant_p(taken) && taken == UINT32_MAX)
        return _mm256_loadu_ps(words);
    weft_vector mask = taken >> window * WEFT_WORDS
                                    << (31 - (weft_vector){WEFT_EACH_WORD(WEFT_WORD_AFTER, 0)});
    return _mm256_maskload_ps(words, (__m256i)mask);
}

WEFT_INLINE weft_vector weft_pick(const char *address, uint32_t taken, weft_vector index,
                                  int windows)
{
    __m256 low = _mm256_permutevar8x32_ps(weft_load_window(address, taken, 0), (__m256i)index);
    if (windows == 1)
        return (weft_vector)low;
    __m256 high = _mm256_permutevar8x32_ps(weft_load_window(address, taken, 1), (__m256i)index);
    return (weft_vector)_mm256_blendv_ps(low, high, (__m256)(index << 28));
}

WEFT_INLINE void weft_store_within(void *address, weft_vector value, int bytes)
{
    weft_store_first(address, value, bytes);
}

WEFT_INLINE void weft_stream(void *address, weft_vector value)
{
    _mm256_stream_ps(address, (__m256)value);
}

WEFT_INLINE void weft_stream_fence(void)
{
    _mm_sfence();
}
