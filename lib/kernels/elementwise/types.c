/* The leaves that compute, for each element type. type.inc explains the parameters. */
#include "kernels/elementwise/leaves.h"
#include "kernels/elementwise/wide.h"

#include <math.h>

/* Loops between types of different widths run in blocks of this many elements, into a local
 * array: with a constant length and no aliasing, compilers vectorise them at -O2. */
enum { BLOCK = WEFT_VECTOR_BYTES };

/* The first `bytes`, at most a vector, and zeros. */
static weft_vector load_part(const void *address, int64_t bytes)
{
    if (bytes % 4 == 0)
        return weft_load_first(address, (int)bytes);
    weft_vector part = {0};
    memcpy(&part, address, (size_t)bytes);
    return part;
}

static void store_part(void *address, weft_vector value, int64_t bytes)
{
    if (bytes % 4 == 0)
        weft_store_first(address, value, (int)bytes);
    else
        memcpy(address, &value, (size_t)bytes);
}

/* The first `bytes`, which are usually a whole vector. */
WEFT_INLINE weft_vector load_up_to(const void *address, int64_t bytes)
{
    if (bytes == WEFT_VECTOR_BYTES)
        return weft_load(address);
    return bytes % 4 ? load_part(address, bytes) : weft_load_first(address, (int)bytes);
}

WEFT_INLINE void store_up_to(void *address, weft_vector value, int64_t bytes)
{
    if (bytes == WEFT_VECTOR_BYTES)
        weft_store(address, value);
    else if (bytes % 4)
        store_part(address, value, bytes);
    else
        weft_store_first(address, value, (int)bytes);
}

/* Swaps neighbouring groups of `bytes`, a constant of up to half a vector. */
WEFT_INLINE weft_vector swap_groups(weft_vector a, int bytes)
{
    if (bytes < 4)
        return bytes == 2 ? a << 16 | a >> 16 : (a & 0x00ff00ff) << 8 | (a >> 8 & 0x00ff00ff);
    return bytes == 4    ? WEFT_SHUFFLE(a, a, WEFT_SWAPPED_GROUPS, 1)
           : bytes == 8  ? WEFT_SHUFFLE(a, a, WEFT_SWAPPED_GROUPS, 2)
           : bytes == 16 ? WEFT_SHUFFLE(a, a, WEFT_SWAPPED_GROUPS, 4 % WEFT_WORDS)
                         : WEFT_SHUFFLE(a, a, WEFT_SWAPPED_GROUPS, 8 % WEFT_WORDS);
}

/* The prefetch distance in a run, in bytes: memory stays busy while a leaf ends a fiber. */
enum { RUN_DISTANCE = 4096 };

/* Into the first-level cache. The addresses need not be valid. */
WEFT_INLINE void prefetch_bytes(const void *address, int64_t distance, int64_t bytes)
{
    WEFT_UNROLL
    for (int64_t at = 0; at < bytes; at += WEFT_LINE)
        __builtin_prefetch((const char *)address + (distance + at));
}

#include "kernels/elementwise/sums.inc"

typedef weft_vector vector_operation(weft_vector a, weft_vector b, const weft_factors *factors);

/* The last, partial vector goes through the same operation, so an element's bits do not depend on
 * where a run was cut. */
WEFT_INLINE void map_vectors(vector_operation *operation, char *output, const char *a,
                             const char *b, int64_t bytes, const weft_factors *factors)
{
    int64_t at = 0;
    for (; at + WEFT_VECTOR_BYTES <= bytes; at += WEFT_VECTOR_BYTES)
        weft_store(output + at, operation(weft_load(a + at), weft_load(b + at), factors));
    if (at == bytes)
        return;
    weft_vector x = load_part(a + at, bytes - at), y = a == b ? x : load_part(b + at, bytes - at);
    store_part(output + at, operation(x, y, factors), bytes - at);
}

WEFT_INLINE void stream_vectors(vector_operation *operation, char *output, const char *a,
                                const char *b, int64_t bytes, weft_lookahead *ahead)
{
    weft_lookahead own = *ahead;
    for (int64_t line = 0; line < bytes; line += WEFT_LINE) {
        weft_look_ahead(&own, WEFT_LINE);
        WEFT_UNROLL
        for (int64_t at = line; at < line + WEFT_LINE; at += WEFT_VECTOR_BYTES)
            weft_stream(output + at, operation(weft_load(a + at), weft_load(b + at), NULL));
    }
    *ahead = own;
}

#define DEFINE_STREAMING(name, operation)                                                          \
    static void TYPED(name)(char *output, const char *a, const char *b, int64_t bytes,             \
                            weft_lookahead *ahead)                                                 \
    {                                                                                              \
        stream_vectors(TYPED(operation), output, a, b, bytes, ahead);                              \
    }

#define TYPED(name) name##_i8
#define ELEMENT int8_t
#define UNSIGNED uint8_t
#define IS_SIGNED
#include "kernels/elementwise/type.inc"

#define TYPED(name) name##_u8
#define ELEMENT uint8_t
#define UNSIGNED uint8_t
#define IS_UNSIGNED
#include "kernels/elementwise/type.inc"

#define TYPED(name) name##_i16
#define ELEMENT int16_t
#define UNSIGNED uint16_t
#define IS_SIGNED
#include "kernels/elementwise/type.inc"

#define TYPED(name) name##_u16
#define ELEMENT uint16_t
#define UNSIGNED uint16_t
#define IS_UNSIGNED
#include "kernels/elementwise/type.inc"

#define TYPED(name) name##_i32
#define ELEMENT int32_t
#define UNSIGNED uint32_t
#define IS_SIGNED
#include "kernels/elementwise/type.inc"

#define TYPED(name) name##_u32
#define ELEMENT uint32_t
#define UNSIGNED uint32_t
#define IS_UNSIGNED
#include "kernels/elementwise/type.inc"

#define TYPED(name) name##_i64
#define ELEMENT int64_t
#define UNSIGNED uint64_t
#define IS_SIGNED
#include "kernels/elementwise/type.inc"

#define TYPED(name) name##_u64
#define ELEMENT uint64_t
#define UNSIGNED uint64_t
#define IS_UNSIGNED
#include "kernels/elementwise/type.inc"

#define TYPED(name) name##_f32
#define ELEMENT float
#define UNSIGNED uint32_t
#define IS_FLOATING
#include "kernels/elementwise/type.inc"

#define TYPED(name) name##_f64
#define ELEMENT double
#define UNSIGNED uint64_t
#define IS_FLOATING
#include "kernels/elementwise/type.inc"

/* Bool is uint8 without arithmetic, and with its own conversions. */
static void bool_from_integer(void *output, const void *a, const void *b, int64_t count,
                              const weft_factors *factors)
{
    (void)b, (void)factors;
    for (int64_t i = 0; i < count; i++)
        ((uint8_t *)output)[i] = ((const uint64_t *)a)[i] != 0;
}

static void bool_from_real(void *output, const void *a, const void *b, int64_t count,
                           const weft_factors *factors)
{
    (void)b, (void)factors;
    for (int64_t i = 0; i < count; i++)
        ((uint8_t *)output)[i] = ((const double *)a)[i] != 0;
}

static const weft_typed_leaves leaves_bool = {
    .map =
        {
            [WEFT_MAP_CLIP] = clip_u8,
            [WEFT_MAP_EQUAL] = equal_u8,
            [WEFT_MAP_NOT_EQUAL] = not_equal_u8,
            [WEFT_MAP_LESS] = less_u8,
            [WEFT_MAP_LESS_EQUAL] = less_equal_u8,
            [WEFT_MAP_WIDEN] = widen_u8,
            [WEFT_MAP_FROM_SIGNED] = bool_from_integer,
            [WEFT_MAP_FROM_UNSIGNED] = bool_from_integer,
            [WEFT_MAP_FROM_REAL] = bool_from_real,
        },
    .count_equal = count_equal_u8,
    .extreme = extreme_u8,
    .sum = sum_u8,
};

const weft_typed_leaves *const WEFT_TARGET_NAME(weft_typed_leaves)[WEFT_DTYPE_END] = {
    [WEFT_BOOL] = &leaves_bool,        [WEFT_I8] = &leaves_i8,   [WEFT_I16] = &leaves_i16,
    [WEFT_I32] = &leaves_i32,          [WEFT_I64] = &leaves_i64, [WEFT_U8] = &leaves_u8,
    [WEFT_U16] = &leaves_u16,          [WEFT_U32] = &leaves_u32, [WEFT_U64] = &leaves_u64,
    [WEFT_F32] = &leaves_f32,          [WEFT_F64] = &leaves_f64, [WEFT_C64] = &complex_leaves_f32,
    [WEFT_C128] = &complex_leaves_f64,
};
