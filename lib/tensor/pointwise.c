/* The pointwise operators on tensors. */
#include "base/error.h"
#include "elementwise/apply.h"
#include "tensor/result.h"

#include <weft/pointwise.h>

typedef weft_status of_one(const weft_context *, weft_iter, weft_iter);
typedef weft_status of_two(const weft_context *, weft_iter, weft_iter, weft_iter);
typedef weft_status scalar_second(const weft_context *, weft_iter, weft_scalar, weft_iter);
typedef weft_status scalar_first(const weft_context *, weft_scalar, weft_iter, weft_iter);

static weft_dtype part_type(const weft_tensor *a)
{
    weft_dtype dtype = weft_tensor_dtype(a);
    if (dtype == WEFT_C64)
        return WEFT_F32;
    return dtype == WEFT_C128 ? WEFT_F64 : dtype;
}

static weft_status apply_to_one(const char *operation, of_one *run, const weft_context *ctx,
                                const weft_tensor *a, weft_dtype dtype, weft_tensor **result)
{
    weft_result output;
    WEFT_TRY(weft_result_open_pointwise(operation, ctx, a, dtype, result, &output));
    return weft_result_close(&output, run(ctx, weft_tensor_iter(a), output.iter));
}

static weft_status apply_to_two(const char *operation, of_two *run, const weft_context *ctx,
                                const weft_tensor *a, const weft_tensor *b, weft_tensor **result)
{
    weft_result output;
    WEFT_TRY(weft_require_both(operation, a, b));
    WEFT_TRY(weft_result_open_pointwise(operation, ctx, a, a->format.dtype, result, &output));
    return weft_result_close(&output,
                             run(ctx, weft_tensor_iter(a), weft_tensor_iter(b), output.iter));
}

static weft_status apply_scalar_second(const char *operation, scalar_second *run,
                                       const weft_context *ctx, const weft_tensor *a, weft_scalar b,
                                       weft_tensor **result)
{
    weft_result output;
    WEFT_TRY(weft_result_open_pointwise(operation, ctx, a, weft_tensor_dtype(a), result, &output));
    return weft_result_close(&output, run(ctx, weft_tensor_iter(a), b, output.iter));
}

static weft_status apply_scalar_first(const char *operation, scalar_first *run,
                                      const weft_context *ctx, weft_scalar a, const weft_tensor *b,
                                      weft_tensor **result)
{
    weft_result output;
    WEFT_TRY(weft_require(operation, "B", b));
    WEFT_TRY(weft_result_open_pointwise(operation, ctx, b, b->format.dtype, result, &output));
    return weft_result_close(&output, run(ctx, a, weft_tensor_iter(b), output.iter));
}

weft_status weft_add(const weft_context *ctx, const weft_tensor *a, const weft_tensor *b,
                     weft_tensor **result)
{
    return apply_to_two("add", weft_iter_add, ctx, a, b, result);
}

weft_status weft_subtract(const weft_context *ctx, const weft_tensor *a, const weft_tensor *b,
                          weft_tensor **result)
{
    return apply_to_two("subtract", weft_iter_subtract, ctx, a, b, result);
}

weft_status weft_multiply(const weft_context *ctx, const weft_tensor *a, const weft_tensor *b,
                          weft_tensor **result)
{
    return apply_to_two("multiply", weft_iter_multiply, ctx, a, b, result);
}

weft_status weft_divide(const weft_context *ctx, const weft_tensor *a, const weft_tensor *b,
                        weft_tensor **result)
{
    return apply_to_two("divide", weft_iter_divide, ctx, a, b, result);
}

weft_status weft_add_scalar(const weft_context *ctx, const weft_tensor *a, weft_scalar b,
                            weft_tensor **result)
{
    return apply_scalar_second("add_scalar", weft_iter_add_scalar, ctx, a, b, result);
}

weft_status weft_subtract_scalar(const weft_context *ctx, const weft_tensor *a, weft_scalar b,
                                 weft_tensor **result)
{
    return apply_scalar_second("subtract_scalar", weft_iter_subtract_scalar, ctx, a, b, result);
}

weft_status weft_multiply_scalar(const weft_context *ctx, const weft_tensor *a, weft_scalar b,
                                 weft_tensor **result)
{
    return apply_scalar_second("multiply_scalar", weft_iter_multiply_scalar, ctx, a, b, result);
}

weft_status weft_divide_scalar(const weft_context *ctx, const weft_tensor *a, weft_scalar b,
                               weft_tensor **result)
{
    return apply_scalar_second("divide_scalar", weft_iter_divide_scalar, ctx, a, b, result);
}

weft_status weft_scalar_subtract(const weft_context *ctx, weft_scalar a, const weft_tensor *b,
                                 weft_tensor **result)
{
    return apply_scalar_first("scalar_subtract", weft_iter_scalar_subtract, ctx, a, b, result);
}

weft_status weft_scalar_divide(const weft_context *ctx, weft_scalar a, const weft_tensor *b,
                               weft_tensor **result)
{
    return apply_scalar_first("scalar_divide", weft_iter_scalar_divide, ctx, a, b, result);
}

weft_status weft_negate(const weft_context *ctx, const weft_tensor *a, weft_tensor **result)
{
    return apply_to_one("negate", weft_iter_negate, ctx, a, weft_tensor_dtype(a), result);
}

weft_status weft_conjugate(const weft_context *ctx, const weft_tensor *a, weft_tensor **result)
{
    return apply_to_one("conjugate", weft_iter_conjugate, ctx, a, weft_tensor_dtype(a), result);
}

weft_status weft_real_part(const weft_context *ctx, const weft_tensor *a, weft_tensor **result)
{
    return apply_to_one("real_part", weft_iter_real_part, ctx, a, part_type(a), result);
}

weft_status weft_imaginary_part(const weft_context *ctx, const weft_tensor *a, weft_tensor **result)
{
    return apply_to_one("imaginary_part", weft_iter_imaginary_part, ctx, a, part_type(a), result);
}

weft_status weft_absolute_value(const weft_context *ctx, const weft_tensor *a, weft_tensor **result)
{
    return apply_to_one("absolute_value", weft_iter_absolute_value, ctx, a, part_type(a), result);
}

weft_status weft_apply(const weft_context *ctx, const weft_tensor *a, weft_function function,
                       int count, const weft_scalar *parameters, weft_tensor **result)
{
    weft_result output;
    weft_dtype dtype = weft_applied_dtype(function, weft_tensor_dtype(a));
    WEFT_TRY(weft_result_open_pointwise("apply", ctx, a, dtype, result, &output));
    return weft_result_close(&output, weft_iter_apply(ctx, weft_tensor_iter(a), function, count,
                                                      parameters, output.iter));
}

weft_status weft_where(const weft_context *ctx, const weft_tensor *condition, const weft_tensor *a,
                       const weft_tensor *b, weft_tensor **result)
{
    WEFT_TRY(weft_require("where", "the condition", condition));
    WEFT_TRY(weft_require_both("where", a, b));
    weft_iter shape = weft_tensor_iter(condition);
    shape.dtype = a->format.dtype;
    shape.element_size = a->format.element_size;
    weft_format format;
    weft_result output;
    WEFT_TRY(weft_format_init("where", shape, condition->format.layout, &format));
    WEFT_TRY(weft_format_set_offsets("where", &format, condition->format.offsets));
    WEFT_TRY(weft_result_open("where", ctx, &format, result, &output));
    return weft_result_close(&output,
                             weft_iter_where(ctx, weft_tensor_iter(condition), weft_tensor_iter(a),
                                             weft_tensor_iter(b), output.iter));
}

weft_status weft_compare(const weft_context *ctx, const weft_tensor *a, const weft_tensor *b,
                         weft_relation relation, weft_tensor **result)
{
    weft_result output;
    WEFT_TRY(weft_require_both("compare", a, b));
    WEFT_TRY(weft_result_open_pointwise("compare", ctx, a, WEFT_BOOL, result, &output));
    return weft_result_close(
        &output,
        weft_iter_compare(ctx, weft_tensor_iter(a), weft_tensor_iter(b), relation, output.iter));
}

weft_status weft_compare_scalar(const weft_context *ctx, const weft_tensor *a, weft_scalar b,
                                weft_relation relation, weft_tensor **result)
{
    weft_result output;
    WEFT_TRY(weft_result_open_pointwise("compare_scalar", ctx, a, WEFT_BOOL, result, &output));
    return weft_result_close(
        &output, weft_iter_compare_scalar(ctx, weft_tensor_iter(a), b, relation, output.iter));
}
