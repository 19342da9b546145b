/** @file
 * Pointwise operators on multi-iterators.
 *
 * - Operands have equal extents (else WEFT_ERROR_SHAPE) and, unless stated, one element type (else
 *   WEFT_ERROR_TYPE). Their strides are free: a stride of 0 repeats an input along its mode.
 * - Arithmetic takes every numeric type but bool. Integers wrap; their division truncates, `x / 0`
 *   is 0 and `MIN / -1` is `MIN`.
 * - The output may be an input. Any other overlap takes workspace for a copy.
 */
#ifndef WEFT_ITER_POINTWISE_H
#define WEFT_ITER_POINTWISE_H

#include <weft/context.h>
#include <weft/iter.h>

WEFT_BEGIN_DECLS

/** A relation between two elements. With a NaN, only WEFT_NOT_EQUAL holds. */
typedef enum weft_relation {
    WEFT_EQUAL,        /**< `a == b` */
    WEFT_NOT_EQUAL,    /**< `a != b` */
    WEFT_LESS,         /**< `a < b` */
    WEFT_LESS_EQUAL,   /**< `a <= b` */
    WEFT_GREATER,      /**< `a > b` */
    WEFT_GREATER_EQUAL /**< `a >= b` */
} weft_relation;

/** A function for weft_iter_apply(). Integers and bool give float64, but for the last two. */
typedef enum weft_function {
    WEFT_SQRT, /**< The square root. */
    WEFT_EXP,  /**< The exponential. */
    WEFT_LOG,  /**< The natural logarithm. */
    WEFT_SIN,  /**< The sine. */
    WEFT_COS,  /**< The cosine. */
    WEFT_TANH, /**< The hyperbolic tangent. */
    WEFT_POW,  /**< Takes the exponent. Integers wrap, and refuse a negative one. Not for bool. */
    WEFT_CLIP  /**< Takes `low` and `high`: `min(max(a, low), high)`. Not for complex numbers. */
} weft_function;

/** `output = a + b` */
WEFT_API weft_status weft_iter_add(const weft_context *ctx, weft_iter a, weft_iter b,
                                   weft_iter output);

/** `output = a - b` */
WEFT_API weft_status weft_iter_subtract(const weft_context *ctx, weft_iter a, weft_iter b,
                                        weft_iter output);

/** `output = a * b` */
WEFT_API weft_status weft_iter_multiply(const weft_context *ctx, weft_iter a, weft_iter b,
                                        weft_iter output);

/** `output = a / b` */
WEFT_API weft_status weft_iter_divide(const weft_context *ctx, weft_iter a, weft_iter b,
                                      weft_iter output);

/** `output = a + b` for a scalar `b`, which is also `b + a`. */
WEFT_API weft_status weft_iter_add_scalar(const weft_context *ctx, weft_iter a, weft_scalar b,
                                          weft_iter output);

/** `output = a - b` for a scalar `b`. */
WEFT_API weft_status weft_iter_subtract_scalar(const weft_context *ctx, weft_iter a, weft_scalar b,
                                               weft_iter output);

/** `output = a * b` for a scalar `b`, which is also `b * a`. */
WEFT_API weft_status weft_iter_multiply_scalar(const weft_context *ctx, weft_iter a, weft_scalar b,
                                               weft_iter output);

/** `output = a / b` for a scalar `b`. */
WEFT_API weft_status weft_iter_divide_scalar(const weft_context *ctx, weft_iter a, weft_scalar b,
                                             weft_iter output);

/** `output = a - b` for a scalar `a`. */
WEFT_API weft_status weft_iter_scalar_subtract(const weft_context *ctx, weft_scalar a, weft_iter b,
                                               weft_iter output);

/** `output = a / b` for a scalar `a`. */
WEFT_API weft_status weft_iter_scalar_divide(const weft_context *ctx, weft_scalar a, weft_iter b,
                                             weft_iter output);

/** `output = -a` */
WEFT_API weft_status weft_iter_negate(const weft_context *ctx, weft_iter a, weft_iter output);

/** The complex conjugate, which for other numbers is a copy. */
WEFT_API weft_status weft_iter_conjugate(const weft_context *ctx, weft_iter a, weft_iter output);

/** The real part. Here and in the next two, `output` is float for WEFT_C64, double for WEFT_C128,
 * and of the type of `a` otherwise. */
WEFT_API weft_status weft_iter_real_part(const weft_context *ctx, weft_iter a, weft_iter output);

/** The imaginary part, which for other numbers is 0. */
WEFT_API weft_status weft_iter_imaginary_part(const weft_context *ctx, weft_iter a,
                                              weft_iter output);

/** The absolute value, free of needless overflow. That of an integer `MIN` wraps to `MIN`. */
WEFT_API weft_status weft_iter_absolute_value(const weft_context *ctx, weft_iter a,
                                              weft_iter output);

/** Applies a function, with the `count` parameters that it takes. Outside its domain the result is
 * NaN or infinite, which is no failure. An element's result depends on its value alone. */
WEFT_API weft_status weft_iter_apply(const weft_context *ctx, weft_iter a, weft_function function,
                                     int count, const weft_scalar *parameters, weft_iter output);

/** `output = condition ? a : b`, for a bool `condition` and elements of any type. */
WEFT_API weft_status weft_iter_where(const weft_context *ctx, weft_iter condition, weft_iter a,
                                     weft_iter b, weft_iter output);

/** Sets `output`, of type bool, to whether `a relation b` holds. Complex and opaque elements take
 * WEFT_EQUAL and WEFT_NOT_EQUAL only. */
WEFT_API weft_status weft_iter_compare(const weft_context *ctx, weft_iter a, weft_iter b,
                                       weft_relation relation, weft_iter output);

/** weft_iter_compare() with a scalar `b`. */
WEFT_API weft_status weft_iter_compare_scalar(const weft_context *ctx, weft_iter a, weft_scalar b,
                                              weft_relation relation, weft_iter output);

WEFT_END_DECLS

#endif
