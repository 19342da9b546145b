/* The AVX-512 part of kernels/vector.h. */
#include "kernels/vector/x86.h"

WEFT_INLINE weft_vector_f32 weft_fma_f32(weft_vector_f32 a, weft_vector_f32 b, weft_vector_f32 c)
{
    return _mm512_fmadd_ps(a, b, c);
}

WEFT_INLINE weft_vector_f64 weft_fma_f64(weft_vector_f64 a, weft_vector_f64 b, weft_vector_f64 c)
{
    return _mm512_fmadd_pd(a, b, c);
}

WEFT_INLINE __mmask16 weft_first_words(int bytes)
{
    return (__mmask16)((1U << (bytes >> 2)) - 1);
}

WEFT_INLINE weft_vector weft_load_first(const void *address, int bytes)
{
    return (weft_vector)_mm512_maskz_loadu_ps(weft_first_words(bytes), address);
}

WEFT_INLINE void weft_store_first(void *address, weft_vector value, int bytes)
{
    _mm512_mask_storeu_ps(address, weft_first_words(bytes), (__m512)value);
}

WEFT_INLINE weft_vector weft_load_piece(const void *address, int bytes)
{
    return (weft_vector)_mm512_zextps128_ps512(weft_load_low(address, bytes));
}

WEFT_INLINE void weft_store_piece(void *address, weft_vector value, int bytes)
{
    weft_store_low(address, _mm512_castps512_ps128((__m512)value), bytes);
}

WEFT_INLINE weft_vector weft_load_pair(const void *first, const void *second, int bytes)
{
    if (bytes < 32)
        return (weft_vector)_mm512_zextps256_ps512(weft_load_low_pair(first, second, bytes));
    return (weft_vector)_mm512_insertf32x8(_mm512_castps256_ps512(_mm256_loadu_ps(first)),
                                           _mm256_loadu_ps(second), 1);
}

WEFT_INLINE weft_vector weft_load_quad(const char *first, const char *third, int64_t apart,
                                       int bytes)
{
    if (bytes < 16)
        return (weft_vector)_mm512_zextps256_ps512(weft_load_low_quad(first, third, apart, bytes));
    return (weft_vector)_mm512_insertf32x8(
        _mm512_castps256_ps512(weft_load_low_pair(first, first + apart, 16)),
        weft_load_low_pair(third, third + apart, 16), 1);
}

WEFT_INLINE void weft_store_pair(void *first, void *second, weft_vector value, int bytes)
{
    __m256 low = _mm512_castps512_ps256((__m512)value);
    if (bytes < 32) {
        weft_store_low_pair(first, second, low, bytes);
        return;
    }
    _mm256_storeu_ps(first, low);
    _mm256_storeu_ps(second, _mm512_extractf32x8_ps((__m512)value, 1));
}

WEFT_INLINE weft_vector weft_splice(weft_vector a, weft_vector b, int bytes)
{
    static const int32_t words[] = {WEFT_EACH_WORD(WEFT_WORD_AFTER, 0),
                                    WEFT_EACH_WORD(WEFT_WORD_AFTER, WEFT_WORDS)};
    weft_vector index = weft_load((const char *)words + WEFT_VECTOR_BYTES - bytes);
    return (weft_vector)_mm512_permutex2var_epi32((__m512i)a, (__m512i)index, (__m512i)b);
}

WEFT_INLINE __m512 weft_load_window(const char *address, uint32_t taken, int64_t window)
{
    address += window * WEFT_VECTOR_BYTES;
    if (__builtin_constant_p(taken) && taken == UINT32_MAX)
        return _mm512_loadu_ps(address);
    return _mm512_maskz_loadu_ps((__mmask16)(taken >> window * WEFT_WORDS), address);
}

WEFT_INLINE weft_vector weft_pick(const char *address, uint32_t taken, weft_vector index,
                                  int windows)
{
    __m512 low = weft_load_window(address, taken, 0);
    if (windows == 1)
        return (weft_vector)_mm512_permutexvar_ps((__m512i)index, low);
    return (weft_vector)_mm512_permutex2var_ps(low, (__m512i)index,
                                               weft_load_window(address, taken, 1));
}

/* A store that reaches into the next line fetches it, even if the mask leaves it out. */
WEFT_INLINE void weft_store_within(void *address, weft_vector value, int bytes)
{
    int phase = (int)((uintptr_t)address % WEFT_VECTOR_BYTES);
    _mm512_mask_storeu_ps((char *)address - phase,
                          (__mmask16)(weft_first_words(bytes) << (phase >> 2)),
                          (__m512)weft_splice(value, value, phase));
}

WEFT_INLINE void weft_stream(void *address, weft_vector value)
{
    _mm512_stream_ps(address, (__m512)value);
}

WEFT_INLINE void weft_stream_fence(void)
{
    _mm_sfence();
}
