/* The named products and the power method on tensors. */
#include "base/error.h"
#include "base/scalar.h"
#include "products/chain.h"
#include "products/ttt.h"
#include "tensor/result.h"

#include <weft/hopm.h>
#include <weft/products.h>

static weft_status begin_pairing(const char *operation, const weft_tensor *a, const weft_tensor *b,
                                 weft_pairing *pairing)
{
    pairing->operation = operation;
    pairing->a = weft_tensor_iter(a);
    pairing->b = weft_tensor_iter(b);
    return weft_require_both(operation, a, b);
}

static weft_status run_pairing(const weft_context *ctx, const weft_tensor *a,
                               const weft_pairing *pairing, weft_scalar alpha, weft_scalar beta,
                               weft_tensor **result)
{
    weft_result output;
    WEFT_TRY(weft_result_open_product(pairing->operation, ctx, a, pairing->result.dtype,
                                      pairing->result.order, pairing->result.extents, result,
                                      &output));
    return weft_result_close(
        &output,
        weft_pairing_run(ctx, pairing, alpha, output.made ? weft_zero : beta, output.iter));
}

weft_status weft_ttt_scaled(const weft_context *ctx, weft_scalar alpha, const weft_tensor *a,
                            const weft_tensor *b, int pairs, const int *modes_a, const int *modes_b,
                            weft_scalar beta, weft_tensor **result)
{
    weft_pairing pairing;
    WEFT_TRY(begin_pairing("ttt", a, b, &pairing));
    WEFT_TRY(weft_pair_modes(&pairing, pairs, modes_a, modes_b));
    return run_pairing(ctx, a, &pairing, alpha, beta, result);
}

weft_status weft_ttt(const weft_context *ctx, const weft_tensor *a, const weft_tensor *b, int pairs,
                     const int *modes_a, const int *modes_b, weft_tensor **result)
{
    return weft_ttt_scaled(ctx, weft_one, a, b, pairs, modes_a, modes_b, weft_zero, result);
}

weft_status weft_ttt_permuted(const weft_context *ctx, const weft_tensor *a, const weft_tensor *b,
                              int pairs, const int *phi, const int *psi, weft_tensor **result)
{
    weft_pairing pairing;
    WEFT_TRY(begin_pairing("ttt_permuted", a, b, &pairing));
    WEFT_TRY(weft_pair_permuted(&pairing, pairs, phi, psi));
    return run_pairing(ctx, a, &pairing, weft_one, weft_zero, result);
}

weft_status weft_outer(const weft_context *ctx, const weft_tensor *a, const weft_tensor *b,
                       weft_tensor **result)
{
    weft_pairing pairing;
    WEFT_TRY(begin_pairing("outer", a, b, &pairing));
    WEFT_TRY(weft_pair_modes(&pairing, 0, NULL, NULL));
    return run_pairing(ctx, a, &pairing, weft_one, weft_zero, result);
}

static weft_status run_chain(const weft_context *ctx, const weft_tensor *a, const weft_chain *chain,
                             weft_scalar alpha, weft_scalar beta, weft_tensor **result)
{
    weft_result output;
    WEFT_TRY(weft_result_open_product(chain->operation, ctx, a, chain->result.dtype,
                                      chain->result.order, chain->result.extents, result, &output));
    return weft_result_close(
        &output, weft_chain_run(ctx, chain, alpha, output.made ? weft_zero : beta, output.iter));
}

static weft_status times_one(const char *operation, weft_factor_kind kind, const weft_context *ctx,
                             weft_scalar alpha, const weft_tensor *a, const weft_tensor *b,
                             int mode, weft_scalar beta, weft_tensor **result)
{
    weft_chain chain = {.operation = operation, .kind = kind, .a = weft_tensor_iter(a)};
    WEFT_TRY(weft_require_both(operation, a, b));
    WEFT_TRY(weft_chain_one(&chain, weft_tensor_iter(b), mode));
    return run_chain(ctx, a, &chain, alpha, beta, result);
}

/* Along `modes`, or along all but `*skipped` if that is given. */
static weft_status times_many(const char *operation, weft_factor_kind kind, const weft_context *ctx,
                              const weft_tensor *a, int count, weft_tensor *const *factors,
                              const int *modes, const int *skipped, weft_tensor **result)
{
    weft_chain chain = {.operation = operation, .kind = kind, .a = weft_tensor_iter(a)};
    weft_iter iters[WEFT_MAX_ORDER];
    int unused = skipped && count == chain.a.order ? *skipped : -1;
    WEFT_TRY(weft_require(operation, "A", a));
    if (count <= chain.a.order)
        WEFT_TRY(
            weft_tensor_iters(operation, weft_factors_name(kind), count, factors, unused, iters));
    WEFT_TRY(skipped ? weft_chain_except(&chain, count, iters, *skipped)
                     : weft_chain_along(&chain, count, iters, modes));
    return run_chain(ctx, a, &chain, weft_one, weft_zero, result);
}

weft_status weft_ttv_scaled(const weft_context *ctx, weft_scalar alpha, const weft_tensor *a,
                            const weft_tensor *b, int mode, weft_scalar beta, weft_tensor **result)
{
    return times_one("ttv", WEFT_VECTORS, ctx, alpha, a, b, mode, beta, result);
}

weft_status weft_ttv(const weft_context *ctx, const weft_tensor *a, const weft_tensor *b, int mode,
                     weft_tensor **result)
{
    return weft_ttv_scaled(ctx, weft_one, a, b, mode, weft_zero, result);
}

weft_status weft_ttm_scaled(const weft_context *ctx, weft_scalar alpha, const weft_tensor *a,
                            const weft_tensor *b, int mode, weft_scalar beta, weft_tensor **result)
{
    return times_one("ttm", WEFT_MATRICES, ctx, alpha, a, b, mode, beta, result);
}

weft_status weft_ttm(const weft_context *ctx, const weft_tensor *a, const weft_tensor *b, int mode,
                     weft_tensor **result)
{
    return weft_ttm_scaled(ctx, weft_one, a, b, mode, weft_zero, result);
}

weft_status weft_times_vectors(const weft_context *ctx, const weft_tensor *a, int count,
                               weft_tensor *const *vectors, const int *modes, weft_tensor **result)
{
    return times_many("times_vectors", WEFT_VECTORS, ctx, a, count, vectors, modes, NULL, result);
}

weft_status weft_times_vectors_except(const weft_context *ctx, const weft_tensor *a, int count,
                                      weft_tensor *const *vectors, int skipped,
                                      weft_tensor **result)
{
    return times_many("times_vectors_except", WEFT_VECTORS, ctx, a, count, vectors, NULL, &skipped,
                      result);
}

weft_status weft_times_matrices(const weft_context *ctx, const weft_tensor *a, int count,
                                weft_tensor *const *matrices, const int *modes,
                                weft_tensor **result)
{
    return times_many("times_matrices", WEFT_MATRICES, ctx, a, count, matrices, modes, NULL,
                      result);
}

weft_status weft_times_matrices_except(const weft_context *ctx, const weft_tensor *a, int count,
                                       weft_tensor *const *matrices, int skipped,
                                       weft_tensor **result)
{
    return times_many("times_matrices_except", WEFT_MATRICES, ctx, a, count, matrices, NULL,
                      &skipped, result);
}

weft_status weft_hopm(const weft_context *ctx, const weft_tensor *a,
                      const weft_hopm_options *options, weft_tensor **vectors,
                      weft_hopm_report *report)
{
    WEFT_TRY(weft_require("hopm", "A", a));
    WEFT_TRY(weft_require("hopm", "vectors", vectors));
    weft_iter iters[WEFT_MAX_ORDER];
    int order = a->format.order, opened = 0;
    if (options && options->start == WEFT_HOPM_GIVEN)
        WEFT_TRY(weft_tensor_iters("hopm", "vectors", order, vectors, 0, iters));

    weft_result outputs[WEFT_MAX_ORDER];
    weft_status status = WEFT_OK;
    for (; opened < order; opened++) {
        status =
            weft_result_open_product("hopm", ctx, a, a->format.dtype, 1, &a->format.extents[opened],
                                     &vectors[opened], &outputs[opened]);
        if (status != WEFT_OK)
            break;
        iters[opened] = outputs[opened].iter;
    }
    if (status == WEFT_OK)
        status = weft_iter_hopm(ctx, weft_tensor_iter(a), options, iters, report);
    for (int mode = 0; mode < opened; mode++)
        weft_result_close(&outputs[mode], status);
    return status;
}
