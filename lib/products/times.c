/* The products that are chains, on multi-iterators. */
#include "base/error.h"
#include "base/scalar.h"
#include "products/chain.h"

#include <weft/products.h>

weft_status weft_iter_ttv_scaled(const weft_context *ctx, weft_scalar alpha, weft_iter a,
                                 weft_iter b, int mode, weft_scalar beta, weft_iter c)
{
    weft_chain chain = {.operation = "ttv", .kind = WEFT_VECTORS, .a = a};
    WEFT_TRY(weft_chain_one(&chain, b, mode));
    return weft_chain_run(ctx, &chain, alpha, beta, c);
}

weft_status weft_iter_ttv(const weft_context *ctx, weft_iter a, weft_iter b, int mode, weft_iter c)
{
    return weft_iter_ttv_scaled(ctx, weft_one, a, b, mode, weft_zero, c);
}

weft_status weft_iter_ttm_scaled(const weft_context *ctx, weft_scalar alpha, weft_iter a,
                                 weft_iter b, int mode, weft_scalar beta, weft_iter c)
{
    weft_chain chain = {.operation = "ttm", .kind = WEFT_MATRICES, .a = a};
    WEFT_TRY(weft_chain_one(&chain, b, mode));
    return weft_chain_run(ctx, &chain, alpha, beta, c);
}

weft_status weft_iter_ttm(const weft_context *ctx, weft_iter a, weft_iter b, int mode, weft_iter c)
{
    return weft_iter_ttm_scaled(ctx, weft_one, a, b, mode, weft_zero, c);
}

weft_status weft_iter_times_vectors(const weft_context *ctx, weft_iter a, int count,
                                    const weft_iter *vectors, const int *modes, weft_iter c)
{
    weft_chain chain = {.operation = "times_vectors", .kind = WEFT_VECTORS, .a = a};
    WEFT_TRY(weft_chain_along(&chain, count, vectors, modes));
    return weft_chain_run(ctx, &chain, weft_one, weft_zero, c);
}

weft_status weft_iter_times_vectors_except(const weft_context *ctx, weft_iter a, int count,
                                           const weft_iter *vectors, int skipped, weft_iter c)
{
    weft_chain chain = {.operation = "times_vectors_except", .kind = WEFT_VECTORS, .a = a};
    WEFT_TRY(weft_chain_except(&chain, count, vectors, skipped));
    return weft_chain_run(ctx, &chain, weft_one, weft_zero, c);
}

weft_status weft_iter_times_matrices(const weft_context *ctx, weft_iter a, int count,
                                     const weft_iter *matrices, const int *modes, weft_iter c)
{
    weft_chain chain = {.operation = "times_matrices", .kind = WEFT_MATRICES, .a = a};
    WEFT_TRY(weft_chain_along(&chain, count, matrices, modes));
    return weft_chain_run(ctx, &chain, weft_one, weft_zero, c);
}

weft_status weft_iter_times_matrices_except(const weft_context *ctx, weft_iter a, int count,
                                            const weft_iter *matrices, int skipped, weft_iter c)
{
    weft_chain chain = {.operation = "times_matrices_except", .kind = WEFT_MATRICES, .a = a};
    WEFT_TRY(weft_chain_except(&chain, count, matrices, skipped));
    return weft_chain_run(ctx, &chain, weft_one, weft_zero, c);
}
