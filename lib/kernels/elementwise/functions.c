#include "kernels/elementwise/functions.h"

#include "kernels/elementwise/wide.h"

#include <math.h>

/* The prefetch distance in bytes. A core does not look past a long function by itself. */
enum { DISTANCE = 2048 };

typedef weft_vector vector_function(weft_vector x, weft_vector y);

/* The last, partial vector is filled with copies of its first element, which raise no new flag. So
 * every element goes through the same code, wherever a run was cut. */
WEFT_INLINE void map_function(vector_function *function, char *output, const char *a, int64_t count,
                              int64_t size, const weft_element *parameter)
{
    char copies[WEFT_VECTOR_BYTES];
    for (int64_t at = 0; at < WEFT_VECTOR_BYTES; at += size)
        memcpy(copies + at, parameter, (size_t)size);
    weft_vector y = weft_load(copies);
    int64_t bytes = count * size, done = 0;
    for (; done + WEFT_VECTOR_BYTES <= bytes; done += WEFT_VECTOR_BYTES) {
        __builtin_prefetch(a + done + DISTANCE);
        __builtin_prefetch(output + done + DISTANCE, 1);
        weft_store(output + done, function(weft_load(a + done), y));
    }
    if (done == bytes)
        return;
    for (int64_t at = 0; at < WEFT_VECTOR_BYTES; at += size)
        memcpy(copies + at, a + done + (at < bytes - done ? at : 0), (size_t)size);
    weft_store_first(output + done, function(weft_load(copies), y), (int)(bytes - done));
}

#define DEFINE_LEAF(name, real, function)                                                          \
    static void leaf_##name(void *output, const void *a, const void *b, int64_t count,             \
                            const weft_factors *factors)                                           \
    {                                                                                              \
        (void)b;                                                                                   \
        map_function(function, output, a, count, sizeof(real), &factors->alpha);                   \
    }

#define ONE(x, y) x
#define TWO(x, y) x, y

/* The C library's plain function, lane by lane. Compilers have an instruction for the root. */
#define PLAIN(name, real, lanes, ARGUMENTS)                                                        \
    WEFT_INLINE weft_vector plain_##name(weft_vector a, weft_vector b)                             \
    {                                                                                              \
        real x[WEFT_VECTOR_BYTES / sizeof(real)], y[WEFT_VECTOR_BYTES / sizeof(real)];             \
        weft_store(x, a);                                                                          \
        weft_store(y, b);                                                                          \
        for (size_t lane = 0; lane < sizeof x / sizeof *x; lane++)                                 \
            x[lane] = name(ARGUMENTS(x[lane], y[lane]));                                           \
        return weft_load(x);                                                                       \
    }                                                                                              \
    DEFINE_LEAF(name, real, plain_##name)

/* glibc's vector function, by its name in the x86-64 vector function ABI. */
#if defined(WEFT_HAVE_LIBMVEC) && WEFT_X86_BITS
#if WEFT_X86_BITS == 512
#define PREFIX_f32 "_ZGVeN16"
#define PREFIX_f64 "_ZGVeN8"
#else
#define PREFIX_f32 "_ZGVdN8"
#define PREFIX_f64 "_ZGVdN4"
#endif
#define INFIX_ONE "v_"
#define INFIX_TWO "vv_"
#define VECTOR(name, real, lanes, ARGUMENTS)                                                       \
    weft_vector_##lanes glibc_##name(ARGUMENTS(weft_vector_##lanes, weft_vector_##lanes)) __asm__( \
        PREFIX_##lanes INFIX_##ARGUMENTS #name);                                                   \
    WEFT_INLINE weft_vector vector_##name(weft_vector a, weft_vector b)                            \
    {                                                                                              \
        (void)b;                                                                                   \
        return (weft_vector)glibc_##name(                                                          \
            ARGUMENTS((weft_vector_##lanes)a, (weft_vector_##lanes)b));                            \
    }                                                                                              \
    DEFINE_LEAF(name, real, vector_##name)
#else
#define VECTOR PLAIN
#endif

#define BOTH_TYPES(FORM, name, ARGUMENTS)                                                          \
    FORM(name##f, float, f32, ARGUMENTS) FORM(name, double, f64, ARGUMENTS)

BOTH_TYPES(PLAIN, sqrt, ONE)
BOTH_TYPES(VECTOR, exp, ONE)
BOTH_TYPES(VECTOR, log, ONE)
BOTH_TYPES(VECTOR, sin, ONE)
BOTH_TYPES(VECTOR, cos, ONE)
BOTH_TYPES(VECTOR, pow, TWO)
/* The others are in glibc from 2.22 on. */
#if defined(__GLIBC__) && __GLIBC__ * 100 + __GLIBC_MINOR__ >= 235
BOTH_TYPES(VECTOR, tanh, ONE)
#else
BOTH_TYPES(PLAIN, tanh, ONE)
#endif

/* The first `bits` of two 32-bit words, as the digits after the point. */
WEFT_INLINE weft_vector fraction(weft_vector_u64 high, weft_vector_u64 low, int bits)
{
    const uint64_t one = UINT64_C(0x3ff) << 52;
    weft_vector_u64 digits = (high << 32 | (low & UINT32_MAX)) >> (64 - bits) << (52 - bits);
    return (weft_vector)((weft_vector_f64)(digits | one) - 1);
}

/* One round. A word is the low half of a lane, and the high half is never looked at. */
WEFT_INLINE void mix(weft_vector_u64 *words, const weft_vector_u64 *key)
{
    weft_vector_u64 p = weft_multiply_low(words[0], 0xD2511F53);
    weft_vector_u64 q = weft_multiply_low(words[2], 0xCD9E8D57);
    words[0] = q >> 32 ^ words[1] ^ key[0];
    words[1] = q;
    words[2] = p >> 32 ^ words[3] ^ key[1];
    words[3] = p;
}

/* Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011), with the seed as its key and the position as
 * its counter. Several vectors go side by side, since each round waits for the one before. */
static void draw(uint64_t seed, const int64_t *positions, int64_t count, int bits, double *first,
                 double *second)
{
    enum { ROUNDS = 10, CHAINS = WEFT_VECTOR_REGISTERS / 8 };
    weft_vector_u64 keys[ROUNDS][2];
    for (uint64_t round = 0; round < ROUNDS; round++) {
        keys[round][0] = (weft_vector_u64){0} + (seed + round * 0x9E3779B9);
        keys[round][1] = (weft_vector_u64){0} + ((seed >> 32) + round * 0xBB67AE85);
    }
    for (int64_t i = 0; i < count; i += CHAINS * WEFT_WIDE_LANES) {
        weft_vector_u64 words[CHAINS][4] = {{{0}}};
        WEFT_UNROLL
        for (int k = 0; k < CHAINS; k++) {
            words[k][0] = (weft_vector_u64)weft_load(positions + i + k * WEFT_WIDE_LANES);
            words[k][1] = words[k][0] >> 32;
        }
        for (int round = 0; round < ROUNDS; round++) {
            WEFT_UNROLL
            for (int k = 0; k < CHAINS; k++)
                mix(words[k], keys[round]);
        }
        WEFT_UNROLL
        for (int k = 0; k < CHAINS; k++) {
            weft_store(first + i + k * WEFT_WIDE_LANES, fraction(words[k][0], words[k][1], bits));
            weft_store(second + i + k * WEFT_WIDE_LANES, fraction(words[k][2], words[k][3], bits));
        }
    }
}

WEFT_INLINE weft_vector_f64 magnitude(weft_vector_f64 x)
{
    return (weft_vector_f64)((weft_vector_u64)x << 1 >> 1);
}

static bool are_close(const double *a, const double *b, int64_t count, double relative,
                      double absolute)
{
    weft_vector far = {0};
    for (int64_t i = 0; i < count; i += WEFT_WIDE_LANES) {
        int bytes = 8 * (int)weft_min(count - i, WEFT_WIDE_LANES);
        weft_vector_f64 x = (weft_vector_f64)weft_load_first(a + i, bytes);
        weft_vector_f64 y = (weft_vector_f64)weft_load_first(b + i, bytes);
        far |= ~(weft_vector)((x == y) | ((magnitude(x - y) <= absolute + relative * magnitude(y)) &
                                          (magnitude(y) < (double)INFINITY)));
    }
    return !weft_any(far);
}

const weft_functions WEFT_TARGET_NAME(weft_functions) = {
    {leaf_sqrtf, leaf_expf, leaf_logf, leaf_sinf, leaf_cosf, leaf_tanhf, leaf_powf},
    {leaf_sqrt, leaf_exp, leaf_log, leaf_sin, leaf_cos, leaf_tanh, leaf_pow},
    draw,
    are_close};
