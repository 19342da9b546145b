/* Integer helpers for extents, strides and sizes. */
#ifndef WEFT_BASE_ARITHMETIC_H
#define WEFT_BASE_ARITHMETIC_H

#include <stdbool.h>
#include <stdint.h>

/* The cache line that blocking and alignment assume. */
enum { WEFT_LINE = 64 };

static inline int64_t weft_min(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t weft_max(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static inline int64_t weft_magnitude(int64_t a)
{
    return a < 0 ? -a : a;
}

/* For a >= 0 and b > 0. Some processors divide 32 bits three times as fast as 64, which shows in
 * the planning of a small product. */
static inline int64_t weft_divide_up(int64_t a, int64_t b)
{
    if (!__builtin_constant_p(b) && (a | b) <= INT32_MAX)
        return (uint32_t)(a + b - 1) / (uint32_t)b;
    return a / b + (a % b != 0);
}

static inline int64_t weft_round_up(int64_t a, int64_t multiple)
{
    return weft_divide_up(a, multiple) * multiple;
}

/* Where part `part` begins when `total` items are cut into `parts` nearly equal ones. */
static inline int64_t weft_part_start(int64_t total, int64_t parts, int64_t part)
{
    return total / parts * part + total % parts * part / parts;
}

/* These return false on overflow. */
static inline bool weft_checked_add(int64_t a, int64_t b, int64_t *sum)
{
    return !__builtin_add_overflow(a, b, sum);
}

static inline bool weft_checked_multiply(int64_t a, int64_t b, int64_t *product)
{
    return !__builtin_mul_overflow(a, b, product);
}

#endif
