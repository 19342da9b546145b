/* The first-level operations that write tensors. */
#include "base/error.h"
#include "iter/modes.h"
#include "tensor/result.h"
#include "tensor/writable.h"

#include <weft/algorithms.h>

/* Nothing tells whether a callback writes, so it gets no read-only tensor. */
static weft_status check_visited(const char *operation, const weft_tensor *tensor)
{
    if (!weft_tensor_is_read_only(tensor))
        return WEFT_OK;
    return WEFT_FAIL(WEFT_ERROR_ARGUMENT,
                     "%s: a tensor is read-only, but the callback may write it: if that only "
                     "reads, use weft_iter_%s",
                     operation, operation);
}

weft_status weft_for_each(const weft_context *ctx, weft_tensor *a, weft_visitor *visit, void *user,
                          weft_execution execution)
{
    WEFT_TRY(weft_require("for_each", "A", a));
    WEFT_TRY(check_visited("for_each", a));
    return weft_iter_for_each(ctx, weft_tensor_iter(a), visit, user, execution);
}

weft_status weft_for_each_fiber(const weft_context *ctx, int count, weft_tensor *const *operands,
                                int mode, weft_fiber_function *function, void *user,
                                weft_execution execution)
{
    weft_iter iters[WEFT_MAX_ORDER];
    WEFT_TRY(weft_tensor_iters("for_each_fiber", "operands", count, operands, -1, iters));
    for (int i = 0; i < count && count <= WEFT_MAX_ORDER; i++)
        WEFT_TRY(check_visited("for_each_fiber", operands[i]));
    return weft_iter_for_each_fiber(ctx, count, iters, mode, function, user, execution);
}

weft_status weft_copy(const weft_context *ctx, const weft_tensor *a, weft_dtype dtype,
                      weft_tensor **result)
{
    weft_result output;
    WEFT_TRY(weft_result_open_pointwise("copy", ctx, a, dtype, result, &output));
    return weft_result_close(&output, weft_iter_copy(ctx, weft_tensor_iter(a), output.iter));
}

weft_status weft_copy_if(const weft_context *ctx, const weft_tensor *a, weft_predicate *test,
                         void *user, weft_execution execution, weft_tensor **result)
{
    weft_result output;
    WEFT_TRY(weft_result_open_pointwise("copy_if", ctx, a, weft_tensor_dtype(a), result, &output));
    if (output.made)
        weft_tensor_zero(ctx, output.made);
    return weft_result_close(
        &output, weft_iter_copy_if(ctx, weft_tensor_iter(a), test, user, execution, output.iter));
}

weft_status weft_transform(const weft_context *ctx, const weft_tensor *a, weft_unary *function,
                           void *user, weft_execution execution, weft_dtype dtype,
                           weft_tensor **result)
{
    weft_result output;
    WEFT_TRY(weft_result_open_pointwise("transform", ctx, a, dtype, result, &output));
    return weft_result_close(&output, weft_iter_transform(ctx, weft_tensor_iter(a), function, user,
                                                          execution, output.iter));
}

weft_status weft_transform2(const weft_context *ctx, const weft_tensor *a, const weft_tensor *b,
                            weft_binary *function, void *user, weft_execution execution,
                            weft_dtype dtype, weft_tensor **result)
{
    weft_result output;
    WEFT_TRY(weft_require_both("transform2", a, b));
    WEFT_TRY(weft_result_open_pointwise("transform2", ctx, a, dtype, result, &output));
    return weft_result_close(&output,
                             weft_iter_transform2(ctx, weft_tensor_iter(a), weft_tensor_iter(b),
                                                  function, user, execution, output.iter));
}

weft_status weft_fill(const weft_context *ctx, weft_scalar value, weft_tensor *output)
{
    WEFT_TRY(weft_require_writable("fill", "the output", output));
    return weft_iter_fill(ctx, value, weft_tensor_iter(output));
}

weft_status weft_generate(const weft_context *ctx, weft_generator *generate, void *user,
                          weft_execution execution, weft_tensor *output)
{
    WEFT_TRY(weft_require_writable("generate", "the output", output));
    return weft_iter_generate(ctx, generate, user, execution, weft_tensor_iter(output));
}

weft_status weft_iota(const weft_context *ctx, weft_scalar start, weft_tensor *output)
{
    WEFT_TRY(weft_require_writable("iota", "the output", output));
    return weft_iter_iota(ctx, start, weft_tensor_iter(output));
}

weft_status weft_transpose(const weft_context *ctx, const weft_tensor *a, const int *permutation,
                           weft_tensor **result)
{
    WEFT_TRY(weft_require("transpose", "A", a));
    int order = a->format.order;
    WEFT_TRY(weft_check_modes("transpose", "permutation", order, permutation, "A", order));
    int64_t extents[WEFT_MAX_ORDER] = {0};
    for (int mode = 0; mode < order; mode++)
        extents[mode] = a->format.extents[permutation[mode]];
    weft_result output;
    WEFT_TRY(weft_result_open_product("transpose", ctx, a, order, extents, result, &output));
    return weft_result_close(
        &output, weft_iter_transpose(ctx, weft_tensor_iter(a), permutation, output.iter));
}

static weft_status open_sorted(const char *operation, const weft_context *ctx, const weft_tensor *a,
                               weft_tensor **result, weft_result *output)
{
    WEFT_TRY(weft_require(operation, "A", a));
    weft_format format = a->format;
    WEFT_TRY(weft_format_set_offsets(operation, &format, NULL));
    return weft_result_open(operation, ctx, &format, result, output);
}

weft_status weft_sort(const weft_context *ctx, const weft_tensor *a, int mode, weft_tensor **result)
{
    weft_result output;
    WEFT_TRY(open_sorted("sort", ctx, a, result, &output));
    return weft_result_close(&output, weft_iter_sort(ctx, weft_tensor_iter(a), mode, output.iter));
}

weft_status weft_sort_by(const weft_context *ctx, const weft_tensor *a, int mode,
                         weft_comparison *less, void *user, weft_execution execution,
                         weft_tensor **result)
{
    weft_result output;
    WEFT_TRY(open_sorted("sort_by", ctx, a, result, &output));
    return weft_result_close(&output, weft_iter_sort_by(ctx, weft_tensor_iter(a), mode, less, user,
                                                        execution, output.iter));
}
