/* The pieces of up to 16 bytes that the AVX2 and AVX-512 parts of kernels/vector.h share. */
#include <immintrin.h>

WEFT_INLINE __m128 weft_load_low(const void *address, int bytes)
{
    return bytes == 4   ? _mm_castsi128_ps(_mm_loadu_si32(address))
           : bytes == 8 ? _mm_castsi128_ps(_mm_loadl_epi64(address))
                        : _mm_loadu_ps(address);
}

WEFT_INLINE void weft_store_low(void *address, __m128 value, int bytes)
{
    if (bytes == 4)
        _mm_storeu_si32(address, _mm_castps_si128(value));
    else if (bytes == 8)
        _mm_storel_pi(address, value);
    else
        _mm_storeu_ps(address, value);
}

WEFT_INLINE __m256 weft_load_low_pair(const void *first, const void *second, int bytes)
{
    __m128 low = weft_load_low(first, bytes);
    if (bytes == 8)
        return _mm256_zextps128_ps256(_mm_loadh_pi(low, second));
    return _mm256_insertf128_ps(_mm256_castps128_ps256(low), _mm_loadu_ps(second), 1);
}

/* Of 4 or 8 bytes each. */
WEFT_INLINE __m256 weft_load_low_quad(const char *first, const char *third, int64_t apart,
                                      int bytes)
{
    if (bytes == 8)
        return _mm256_set_m128(
            _mm_loadh_pi(weft_load_low(third, 8), (const void *)(third + apart)),
            _mm_loadh_pi(weft_load_low(first, 8), (const void *)(first + apart)));
    float words[4];
    memcpy(&words[0], first, 4);
    memcpy(&words[1], first + apart, 4);
    memcpy(&words[2], third, 4);
    memcpy(&words[3], third + apart, 4);
    __m128 quad = _mm_insert_ps(_mm_set_ss(words[0]), _mm_set_ss(words[1]), 0x10);
    quad = _mm_insert_ps(quad, _mm_set_ss(words[2]), 0x20);
    return _mm256_zextps128_ps256(_mm_insert_ps(quad, _mm_set_ss(words[3]), 0x30));
}

WEFT_INLINE void weft_store_low_pair(void *first, void *second, __m256 value, int bytes)
{
    weft_store_low(first, _mm256_castps256_ps128(value), bytes);
    if (bytes == 8)
        _mm_storeh_pi(second, _mm256_castps256_ps128(value));
    else
        _mm_storeu_ps(second, _mm256_extractf128_ps(value, 1));
}
