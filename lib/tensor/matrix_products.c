/* The Kronecker, Khatri-Rao and Hadamard products and MTTKRP, on tensors. */
#include "base/error.h"
#include "products/kronecker.h"
#include "products/mttkrp.h"
#include "tensor/result.h"

#include <weft/matrix_products.h>

typedef weft_status shape_rule(const weft_iter *a, const weft_iter *b, weft_product_shape *shape);
typedef weft_status iter_form(const weft_context *ctx, weft_iter a, weft_iter b, weft_iter c);

static weft_status multiply(const char *operation, shape_rule *shape_of, iter_form *run,
                            const weft_context *ctx, const weft_tensor *a, const weft_tensor *b,
                            weft_tensor **result)
{
    WEFT_TRY(weft_require_both(operation, a, b));
    weft_iter left = weft_tensor_iter(a), right = weft_tensor_iter(b);
    weft_product_shape shape;
    weft_result output;
    WEFT_TRY(shape_of(&left, &right, &shape));
    WEFT_TRY(weft_result_open_product(operation, ctx, a, shape.dtype, shape.order, shape.extents,
                                      result, &output));
    return weft_result_close(&output, run(ctx, left, right, output.iter));
}

weft_status weft_kronecker(const weft_context *ctx, const weft_tensor *a, const weft_tensor *b,
                           weft_tensor **result)
{
    return multiply("kronecker", weft_kronecker_shape, weft_iter_kronecker, ctx, a, b, result);
}

weft_status weft_khatri_rao(const weft_context *ctx, const weft_tensor *a, const weft_tensor *b,
                            weft_tensor **result)
{
    return multiply("khatri_rao", weft_khatri_rao_shape, weft_iter_khatri_rao, ctx, a, b, result);
}

weft_status weft_hadamard(const weft_context *ctx, const weft_tensor *a, const weft_tensor *b,
                          weft_tensor **result)
{
    return multiply("hadamard", weft_hadamard_shape, weft_iter_hadamard, ctx, a, b, result);
}

weft_status weft_mttkrp(const weft_context *ctx, const weft_tensor *a, int count,
                        weft_tensor *const *matrices, int mode, weft_tensor **result)
{
    WEFT_TRY(weft_require("mttkrp", "A", a));
    weft_iter whole = weft_tensor_iter(a), iters[WEFT_MAX_ORDER];
    if (count <= whole.order)
        WEFT_TRY(weft_tensor_iters("mttkrp", "matrices", count, matrices,
                                   count == whole.order ? mode : -1, iters));
    weft_product_shape shape;
    weft_result output;
    WEFT_TRY(weft_mttkrp_shape(&whole, count, iters, mode, &shape));
    WEFT_TRY(
        weft_result_open_product("mttkrp", ctx, a, shape.dtype, 2, shape.extents, result, &output));
    return weft_result_close(&output,
                             weft_iter_mttkrp(ctx, whole, count, iters, mode, output.iter));
}
