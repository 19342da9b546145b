/* The first-level operations that write tensors. */
#include "base/error.h"
#include "elementwise/concatenate.h"
#include "elementwise/reduction/reduce.h"
#include "iter/modes.h"
#include "tensor/result.h"
#include "tensor/writable.h"

#include <weft/algorithms.h>
#include <weft/iter_pointwise.h>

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

weft_status weft_random(const weft_context *ctx, weft_distribution distribution, uint64_t seed,
                        weft_tensor *output)
{
    WEFT_TRY(weft_require_writable("random", "the output", output));
    return weft_iter_random(ctx, distribution, seed, weft_tensor_iter(output));
}

static weft_iter tensor_at(const void *tensors, int number)
{
    return weft_tensor_iter(((weft_tensor *const *)tensors)[number]);
}

weft_status weft_concatenate(const weft_context *ctx, int count, weft_tensor *const *inputs,
                             int mode, weft_tensor **result)
{
    const char *operation = "concatenate";
    if (count > 0)
        WEFT_TRY(weft_require(operation, "inputs", inputs));
    for (int i = 0; i < count; i++)
        if (!inputs[i])
            return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "concatenate: inputs[%d] is NULL", i);
    weft_concatenation joined = {count, inputs, tensor_at, mode};
    int64_t extents[WEFT_MAX_ORDER];
    weft_iter shape;
    weft_format format;
    weft_result output;
    WEFT_TRY(weft_concatenation_shape(&joined, extents, &shape));
    WEFT_TRY(weft_format_init(operation, shape, inputs[0]->format.layout, &format));
    WEFT_TRY(weft_result_open(operation, ctx, &format, result, &output));
    return weft_result_close(&output, weft_concatenation_run(ctx, &joined, &shape, output.iter));
}

weft_status weft_reduce(const weft_context *ctx, const weft_tensor *a, weft_reduction reduction,
                        int count, const int *modes, bool keep, weft_tensor **result)
{
    WEFT_TRY(weft_require("reduce", "A", a));
    weft_iter whole = weft_tensor_iter(a);
    uint64_t reduced;
    WEFT_TRY(weft_check_reduction(&whole, reduction, count, modes, &reduced));
    int64_t extents[WEFT_MAX_ORDER];
    int kept[WEFT_MAX_ORDER], layout[WEFT_MAX_ORDER], order = 0;
    for (int mode = 0; mode < whole.order; mode++) {
        extents[order] = reduced >> mode & 1 ? 1 : whole.extents[mode];
        if (keep || !(reduced >> mode & 1))
            kept[order++] = mode;
    }
    weft_format_layout_among(&a->format, order, kept, layout);
    weft_iter shape = {NULL, weft_reduced_dtype(reduction, whole.dtype), order, extents, NULL, 0};
    weft_format format;
    weft_result output;
    WEFT_TRY(weft_format_init("reduce", shape, layout, &format));
    WEFT_TRY(weft_result_open("reduce", ctx, &format, result, &output));
    weft_status status = weft_iter_reduce(ctx, whole, reduction, count, modes, output.iter);
    int64_t offset = count == 1 ? a->format.offsets[modes ? modes[0] : 0] : 0;
    if (status == WEFT_OK && weft_locates(reduction) && offset != 0)
        status = weft_iter_add_scalar(ctx, output.iter, weft_int(offset), output.iter);
    return weft_result_close(&output, status);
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
    WEFT_TRY(weft_result_open_product("transpose", ctx, a, a->format.dtype, order, extents, result,
                                      &output));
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
