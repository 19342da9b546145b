/* The vector layer, over which every leaf is written once.
 *
 * A weft_vector is one register of bytes. Cast it to a typed vector for arithmetic, which the
 * compiler's vector extensions provide. The few operations that they lack come from one small
 * file per instruction set in vector/:
 *
 *   weft_fma_f32, weft_fma_f64   a * b + c, fused where the hardware can
 *   weft_load_first(p, bytes)    the first bytes (a multiple of 4, up to the whole vector) and
 *                                zeros; touches nothing beyond them
 *   weft_store_first(p, v, bytes)
 *   weft_store_within(p, v, bytes)   the same, for bytes that lie in one cache line
 *   weft_load_piece(p, bytes)    the first 4, 8 or 16 bytes, a constant, and zeros
 *   weft_load_pair(p, q, bytes)  8 bytes or more, up to half a vector, from each of two places
 *   weft_load_quad(p, q, apart, bytes)   pieces from p, p + apart, q and q + apart, which must
 *                                fit in a vector
 *   weft_store_piece(p, v, bytes), weft_store_pair(p, q, v, bytes)
 *   weft_splice(a, b, bytes)     the last bytes of a (a multiple of 4, or none), and then b
 *   weft_pick(p, taken, index, windows)   word w is word index[w] from p, within 1 or 2 vectors;
 *                                touches only the words that have a bit in `taken`
 *   weft_stream(p, v)            a store past the caches, to an aligned address
 *   weft_stream_fence()          makes streamed stores visible to other threads
 */
#ifndef WEFT_KERNELS_VECTOR_H
#define WEFT_KERNELS_VECTOR_H

#include "kernels/isa.h"

#include <string.h>

#if defined(WEFT_TARGET_AVX512)
#define WEFT_TARGET WEFT_ISA_AVX512
#define WEFT_TARGET_NAME(name) name##_avx512
#define WEFT_VECTOR_BYTES 64
#define WEFT_VECTOR_REGISTERS 32
#elif defined(WEFT_TARGET_AVX2)
#define WEFT_TARGET WEFT_ISA_AVX2
#define WEFT_TARGET_NAME(name) name##_avx2
#define WEFT_VECTOR_BYTES 32
#define WEFT_VECTOR_REGISTERS 16
#elif defined(WEFT_TARGET_NEON)
#define WEFT_TARGET WEFT_ISA_NEON
#define WEFT_TARGET_NAME(name) name##_neon
#define WEFT_VECTOR_BYTES 16
#define WEFT_VECTOR_REGISTERS 32
#else
#define WEFT_TARGET WEFT_ISA_PORTABLE
#define WEFT_TARGET_NAME(name) name##_portable
#define WEFT_VECTOR_BYTES 16
#define WEFT_VECTOR_REGISTERS 16
#endif

/* Whether a partial load or store is as quick as a whole one. */
#define WEFT_HAS_MASKS (WEFT_VECTOR_BYTES == 64)

/* Whether weft_pick takes only a few instructions. */
#define WEFT_HAS_PERMUTATIONS (WEFT_VECTOR_BYTES >= 32)

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define WEFT_SANITIZED
#elif defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer) ||                         \
    __has_feature(undefined_behavior_sanitizer)
#define WEFT_SANITIZED
#endif
#endif

/* A microtile is an array that must dissolve into registers, which takes constant bounds,
 * inlining and full unrolling. With a sanitizer's checks in every copy, one file would take many
 * minutes to compile. */
#if defined(WEFT_SANITIZED) || !defined(__OPTIMIZE__)
#define WEFT_INLINE static inline
#define WEFT_UNROLL
#elif defined(__clang__)
#define WEFT_INLINE static inline __attribute__((always_inline))
#define WEFT_UNROLL _Pragma("clang loop unroll(full)")
#pragma clang diagnostic ignored "-Wpass-failed"
#else
#define WEFT_INLINE static inline __attribute__((always_inline))
#define WEFT_UNROLL _Pragma("GCC unroll 24")
#endif

/* For a loop that unrolling would only make larger. */
#ifdef __clang__
#define WEFT_KEEP_LOOP _Pragma("clang loop unroll(disable)")
#else
#define WEFT_KEEP_LOOP
#endif

typedef uint32_t weft_vector __attribute__((vector_size(WEFT_VECTOR_BYTES)));
typedef float weft_vector_f32 __attribute__((vector_size(WEFT_VECTOR_BYTES)));
typedef double weft_vector_f64 __attribute__((vector_size(WEFT_VECTOR_BYTES)));

/* At any alignment. */
WEFT_INLINE weft_vector weft_load(const void *address)
{
    weft_vector value;
    memcpy(&value, address, sizeof value);
    return value;
}

WEFT_INLINE void weft_store(void *address, weft_vector value)
{
    memcpy(address, &value, sizeof value);
}

/* Asks for a line in the second-level cache. The address need not be valid. */
WEFT_INLINE void weft_prefetch_line(const void *base, int64_t offset)
{
    __builtin_prefetch((const char *)base + offset, 0, 2);
}

/* The list index(0, n), index(1, n), ... with one entry per 4-byte word of a vector. */
#define WEFT_WORDS (WEFT_VECTOR_BYTES / 4)
#define WEFT_FOUR_WORDS(index, n, w)                                                               \
    index(w, n), index((w) + 1, n), index((w) + 2, n), index((w) + 3, n)
#if WEFT_WORDS == 4
#define WEFT_EACH_WORD(index, n) WEFT_FOUR_WORDS(index, n, 0)
#elif WEFT_WORDS == 8
#define WEFT_EACH_WORD(index, n) WEFT_FOUR_WORDS(index, n, 0), WEFT_FOUR_WORDS(index, n, 4)
#else
#define WEFT_EACH_WORD(index, n)                                                                   \
    WEFT_FOUR_WORDS(index, n, 0), WEFT_FOUR_WORDS(index, n, 4), WEFT_FOUR_WORDS(index, n, 8),      \
        WEFT_FOUR_WORDS(index, n, 12)
#endif

/* Word w of the result is word index(w, n) of a followed by b. `n` is a constant. */
#ifdef __clang__
#define WEFT_SHUFFLE(a, b, index, n) __builtin_shufflevector(a, b, WEFT_EACH_WORD(index, n))
#else
#define WEFT_SHUFFLE(a, b, index, n)                                                               \
    __builtin_shuffle(a, b, (weft_vector){WEFT_EACH_WORD(index, n)})
#endif

/* The same for indices that the compiler can fold to constants. */
WEFT_INLINE weft_vector weft_shuffle(weft_vector a, weft_vector b, weft_vector index)
{
#ifdef __clang__
    weft_vector result;
    WEFT_UNROLL
    for (int w = 0; w < WEFT_WORDS; w++)
        result[w] = index[w] < WEFT_WORDS ? a[index[w]] : b[index[w] - WEFT_WORDS];
    return result;
#else
    return __builtin_shuffle(a, b, index);
#endif
}

#define WEFT_WORD_AFTER(w, n) ((w) + (n))

/* Indices, in groups of n words: the even groups of a and b in turn; the odd ones; and a with
 * neighbouring groups swapped. */
#define WEFT_EVEN_GROUPS(w, n) (((w) & ~(n)) + ((w) & (n) ? WEFT_WORDS : 0))
#define WEFT_ODD_GROUPS(w, n) (((w) | (n)) + ((w) & (n) ? WEFT_WORDS : 0))
#define WEFT_SWAPPED_GROUPS(w, n) ((w) ^ (n))

#if defined(WEFT_TARGET_AVX512) && !defined(WEFT_EMULATE_AVX512)
#include "kernels/vector/avx512.h"
#elif defined(WEFT_TARGET_AVX2)
#include "kernels/vector/avx2.h"
#elif defined(WEFT_TARGET_NEON)
#include "kernels/vector/neon.h"
#else
#include "kernels/vector/generic.h"
#endif

/* Swaps the odd groups of `bytes` in *a with the even ones in *b. */
WEFT_INLINE void weft_exchange(weft_vector *a, weft_vector *b, int bytes)
{
    weft_vector x = *a, y = *b;
    if (bytes == 4) {
        *a = WEFT_SHUFFLE(x, y, WEFT_EVEN_GROUPS, 1);
        *b = WEFT_SHUFFLE(x, y, WEFT_ODD_GROUPS, 1);
    } else if (bytes == 8) {
        *a = WEFT_SHUFFLE(x, y, WEFT_EVEN_GROUPS, 2);
        *b = WEFT_SHUFFLE(x, y, WEFT_ODD_GROUPS, 2);
    } else if (bytes == 16) {
        *a = WEFT_SHUFFLE(x, y, WEFT_EVEN_GROUPS, 4 % WEFT_WORDS);
        *b = WEFT_SHUFFLE(x, y, WEFT_ODD_GROUPS, 4 % WEFT_WORDS);
    } else {
        *a = WEFT_SHUFFLE(x, y, WEFT_EVEN_GROUPS, 8 % WEFT_WORDS);
        *b = WEFT_SHUFFLE(x, y, WEFT_ODD_GROUPS, 8 % WEFT_WORDS);
    }
}

/* Transposes the squares that lie side by side in `count` vectors. `size`, the bytes in an element,
 * is the constant 4, 8 or 16. Distant rows go first: if only the first few results are used, the
 * compiler can then drop half of the work at each step. */
WEFT_INLINE void weft_transpose_squares(weft_vector *rows, int count, int size)
{
    WEFT_UNROLL
    for (int step = 0; step < 4; step++) {
        const int distance = 8 >> step;
        WEFT_UNROLL
        for (int row = 0; row < count; row++)
            if (distance < count && !(row & distance))
                weft_exchange(&rows[row], &rows[row + distance], size * distance);
    }
}

WEFT_INLINE void weft_transpose_square(weft_vector *rows, int size)
{
    weft_transpose_squares(rows, WEFT_VECTOR_BYTES / size, size);
}

#endif
