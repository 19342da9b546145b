/** @file
 * Pointwise operators on tensors and views.
 *
 * Each is the weft_iter_ function of its name, whose rules for types, extents and overlap it
 * shares. Elements correspond by index minus offset. A new result takes the layout and offsets of
 * the first tensor operand. To work in place, pass an operand as the result:
 * `weft_add(ctx, a, b, &a)`.
 */
#ifndef WEFT_POINTWISE_H
#define WEFT_POINTWISE_H

#include <weft/iter_pointwise.h>
#include <weft/tensor.h>

WEFT_BEGIN_DECLS

/** `a + b` */
WEFT_API weft_status weft_add(const weft_context *ctx, const weft_tensor *a, const weft_tensor *b,
                              weft_tensor **result);

/** `a - b` */
WEFT_API weft_status weft_subtract(const weft_context *ctx, const weft_tensor *a,
                                   const weft_tensor *b, weft_tensor **result);

/** `a * b` */
WEFT_API weft_status weft_multiply(const weft_context *ctx, const weft_tensor *a,
                                   const weft_tensor *b, weft_tensor **result);

/** `a / b` */
WEFT_API weft_status weft_divide(const weft_context *ctx, const weft_tensor *a,
                                 const weft_tensor *b, weft_tensor **result);

/** `a + b` for a scalar `b`, which is also `b + a`. */
WEFT_API weft_status weft_add_scalar(const weft_context *ctx, const weft_tensor *a, weft_scalar b,
                                     weft_tensor **result);

/** `a - b` for a scalar `b`. */
WEFT_API weft_status weft_subtract_scalar(const weft_context *ctx, const weft_tensor *a,
                                          weft_scalar b, weft_tensor **result);

/** `a * b` for a scalar `b`, which is also `b * a`. */
WEFT_API weft_status weft_multiply_scalar(const weft_context *ctx, const weft_tensor *a,
                                          weft_scalar b, weft_tensor **result);

/** `a / b` for a scalar `b`. */
WEFT_API weft_status weft_divide_scalar(const weft_context *ctx, const weft_tensor *a,
                                        weft_scalar b, weft_tensor **result);

/** `a - b` for a scalar `a`. */
WEFT_API weft_status weft_scalar_subtract(const weft_context *ctx, weft_scalar a,
                                          const weft_tensor *b, weft_tensor **result);

/** `a / b` for a scalar `a`. */
WEFT_API weft_status weft_scalar_divide(const weft_context *ctx, weft_scalar a,
                                        const weft_tensor *b, weft_tensor **result);

/** `-a` */
WEFT_API weft_status weft_negate(const weft_context *ctx, const weft_tensor *a,
                                 weft_tensor **result);

/** The complex conjugate, which for other numbers is a copy. */
WEFT_API weft_status weft_conjugate(const weft_context *ctx, const weft_tensor *a,
                                    weft_tensor **result);

/** The real part: float for WEFT_C64, double for WEFT_C128, and else of the type of `a`. */
WEFT_API weft_status weft_real_part(const weft_context *ctx, const weft_tensor *a,
                                    weft_tensor **result);

/** The imaginary part, of the same type as the real part. */
WEFT_API weft_status weft_imaginary_part(const weft_context *ctx, const weft_tensor *a,
                                         weft_tensor **result);

/** The absolute value, of the same type as the real part. */
WEFT_API weft_status weft_absolute_value(const weft_context *ctx, const weft_tensor *a,
                                         weft_tensor **result);

/** A function of each element, as in `weft_apply(ctx, a, WEFT_SQRT, 0, NULL, &root)`. */
WEFT_API weft_status weft_apply(const weft_context *ctx, const weft_tensor *a,
                                weft_function function, int count, const weft_scalar *parameters,
                                weft_tensor **result);

/** `condition ? a : b`. A new result takes the layout and offsets of `condition`. */
WEFT_API weft_status weft_where(const weft_context *ctx, const weft_tensor *condition,
                                const weft_tensor *a, const weft_tensor *b, weft_tensor **result);

/** The bool tensor of where `a relation b` holds. */
WEFT_API weft_status weft_compare(const weft_context *ctx, const weft_tensor *a,
                                  const weft_tensor *b, weft_relation relation,
                                  weft_tensor **result);

/** weft_compare() with a scalar `b`. */
WEFT_API weft_status weft_compare_scalar(const weft_context *ctx, const weft_tensor *a,
                                         weft_scalar b, weft_relation relation,
                                         weft_tensor **result);

WEFT_END_DECLS

#endif
