/* The part of kernels/vector.h for any processor and any vector length. */

#ifndef WEFT_HAVE_FMA
WEFT_INLINE weft_vector_f32 weft_fma_f32(weft_vector_f32 a, weft_vector_f32 b, weft_vector_f32 c)
{
    return a * b + c;
}

WEFT_INLINE weft_vector_f64 weft_fma_f64(weft_vector_f64 a, weft_vector_f64 b, weft_vector_f64 c)
{
    return a * b + c;
}
#endif

static inline weft_vector weft_load_first(const void *address, int bytes)
{
    if (bytes >= WEFT_VECTOR_BYTES)
        return weft_load(address);
    uint32_t words[WEFT_WORDS] = {0};
    for (int at = 0; at < bytes; at += 4)
        memcpy(&words[at / 4], (const char *)address + at, 4);
    return weft_load(words);
}

static inline void weft_store_first(void *address, weft_vector value, int bytes)
{
    if (bytes >= WEFT_VECTOR_BYTES)
        weft_store(address, value);
    else
        memcpy(address, &value, (size_t)bytes);
}

WEFT_INLINE weft_vector weft_splice(weft_vector a, weft_vector b, int bytes)
{
    const weft_vector both[] = {a, b};
    return weft_load((const char *)both + WEFT_VECTOR_BYTES - bytes);
}

#if WEFT_HAS_MASKS
/* Like the real instructions, it gives zeros for words that lack their bit, and wraps an index. */
static inline weft_vector weft_pick(const char *address, const uint16_t *words, weft_vector index,
                                    int windows)
{
    uint32_t picked[WEFT_WORDS] = {0};
    for (int w = 0; w < WEFT_WORDS; w++) {
        size_t at = index[w] % (unsigned)(windows * WEFT_WORDS);
        if (words[at / WEFT_WORDS] >> at % WEFT_WORDS & 1)
            memcpy(&picked[w], address + 4 * at, 4);
    }
    return weft_load(picked);
}
#endif

WEFT_INLINE void weft_store_within(void *address, weft_vector value, int bytes)
{
    weft_store_first(address, value, bytes);
}

WEFT_INLINE void weft_stream(void *address, weft_vector value)
{
#ifdef WEFT_EMULATE_AVX512
    /* The real instruction faults here, so the tests must too. */
    if ((uintptr_t)address % WEFT_VECTOR_BYTES)
        __builtin_trap();
#endif
    weft_store(address, value);
}

WEFT_INLINE void weft_stream_fence(void)
{
}
