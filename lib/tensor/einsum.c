#include "base/memory.h"
#include "einsum/operands.h"
#include "runtime/context.h"
#include "tensor/result.h"

#include <weft/einsum.h>

/* `iters` has room for every input. */
static weft_status einsum(const weft_context *ctx, const char *spec, int count,
                          weft_tensor *const *inputs, weft_iter *iters, weft_tensor **result)
{
    for (int input = 0; input < count; input++) {
        if (!inputs[input])
            return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "einsum: %s is NULL",
                             weft_name_of(count, input).text);
        iters[input] = weft_tensor_iter(inputs[input]);
    }
    int order;
    int64_t extents[WEFT_MAX_ORDER];
    WEFT_TRY(weft_einsum_shape(spec, count, iters, &order, extents));
    weft_result output;
    WEFT_TRY(weft_result_open_product("einsum", ctx, inputs[0], iters[0].dtype, order, extents,
                                      result, &output));
    return weft_result_close(&output, weft_iter_einsum(ctx, spec, count, iters, output.iter));
}

weft_status weft_einsum(const weft_context *ctx, const char *spec, int count,
                        weft_tensor *const *inputs, weft_tensor **result)
{
    WEFT_TRY(weft_check_inputs("einsum", count, inputs));
    if (count <= 2) {
        weft_iter iters[2];
        return einsum(ctx, spec, count, inputs, iters, result);
    }
    const weft_allocator *allocator = &weft_context_resolve(ctx)->allocator;
    size_t size = (size_t)count * sizeof(weft_iter);
    void *iters;
    WEFT_TRY(weft_allocate("einsum", allocator, size, &iters));
    weft_status status = einsum(ctx, spec, count, inputs, iters, result);
    weft_release(allocator, iters, size);
    return status;
}
