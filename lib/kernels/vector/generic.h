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

typedef uint64_t weft_vector_u64 __attribute__((vector_size(WEFT_VECTOR_BYTES)));

/* Word by word, so that the compiler builds the vector in registers. */
WEFT_INLINE void weft_load_words(weft_vector_u64 *value, int at, const char *address, int bytes)
{
    WEFT_UNROLL
    for (int done = 0; done < bytes; done += 8) {
        uint64_t word = 0;
        memcpy(&word, address + done, bytes < 8 ? 4 : 8);
        (*value)[(at + done) / 8] = word;
    }
}

WEFT_INLINE void weft_store_words(char *address, weft_vector value, int at, int bytes)
{
    WEFT_UNROLL
    for (int done = 0; done < bytes; done += 8) {
        uint64_t word = ((weft_vector_u64)value)[(at + done) / 8];
        memcpy(address + done, &word, bytes < 8 ? 4 : 8);
    }
}

WEFT_INLINE weft_vector weft_load_piece(const void *address, int bytes)
{
    weft_vector_u64 value = {0};
    weft_load_words(&value, 0, address, bytes);
    return (weft_vector)value;
}

WEFT_INLINE void weft_store_piece(void *address, weft_vector value, int bytes)
{
    weft_store_words(address, value, 0, bytes);
}

WEFT_INLINE weft_vector weft_load_pair(const void *first, const void *second, int bytes)
{
    weft_vector_u64 value = {0};
    weft_load_words(&value, 0, first, bytes);
    weft_load_words(&value, bytes, second, bytes);
    return (weft_vector)value;
}

WEFT_INLINE weft_vector weft_load_quad(const char *first, const char *third, int64_t apart,
                                       int bytes)
{
    const char *const from[4] = {first, first + apart, third, third + apart};
    weft_vector value = {0};
    const int end = 4 * bytes < WEFT_VECTOR_BYTES ? 4 * bytes : WEFT_VECTOR_BYTES;
    WEFT_UNROLL
    for (int at = 0; at < end; at += 4) {
        uint32_t word;
        memcpy(&word, from[at / bytes] + at % bytes, 4);
        value[at / 4] = word;
    }
    return value;
}

WEFT_INLINE void weft_store_pair(void *first, void *second, weft_vector value, int bytes)
{
    weft_store_words(first, value, 0, bytes);
    weft_store_words(second, value, bytes, bytes);
}

WEFT_INLINE weft_vector weft_splice(weft_vector a, weft_vector b, int bytes)
{
    const weft_vector both[] = {a, b};
    return weft_load((const char *)both + WEFT_VECTOR_BYTES - bytes);
}

/* Like the real instructions, it gives zeros for words that lack their bit, and wraps an index. */
static inline weft_vector weft_pick(const char *address, uint32_t taken, weft_vector index,
                                    int windows)
{
    uint32_t picked[WEFT_WORDS] = {0};
    for (int w = 0; w < WEFT_WORDS; w++) {
        size_t at = index[w] % (unsigned)(windows * WEFT_WORDS);
        if (taken >> at & 1)
            memcpy(&picked[w], address + 4 * at, 4);
    }
    return weft_load(picked);
}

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
