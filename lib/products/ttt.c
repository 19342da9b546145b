#include "products/ttt.h"

#include "base/error.h"
#include "base/scalar.h"
#include "iter/check.h"
#include "iter/modes.h"
#include "products/mixed.h"

#include <weft/products.h>

static weft_status check_operands(const weft_pairing *pairing, int pairs)
{
    const char *operation = pairing->operation;
    WEFT_TRY(weft_check_input(operation, "A", &pairing->a));
    WEFT_TRY(weft_check_factor(operation, "B", &pairing->b, &pairing->a));
    int order_a = pairing->a.order, order_b = pairing->b.order;
    if (pairs < 0 || pairs > order_a || pairs > order_b)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT,
                         "%s: %d pairs of modes are asked for, but A has order %d and B order %d",
                         operation, pairs, order_a, order_b);
    if (order_a + order_b - 2 * pairs > WEFT_MAX_ORDER)
        return WEFT_FAIL(WEFT_ERROR_LIMIT, "%s: C would have order %d, but the most is %d",
                         operation, order_a + order_b - 2 * pairs, WEFT_MAX_ORDER);
    return WEFT_OK;
}

/* A free mode is labelled with its place in C, and a pair with a number past all of those. */
static void label_modes(const weft_iter *operand, int pairs, const int *permutation, int *labels,
                        weft_product_shape *result)
{
    int free_modes = operand->order - pairs;
    for (int i = 0; i < operand->order; i++) {
        int mode = permutation[i];
        labels[mode] = i < free_modes ? result->order : WEFT_MAX_ORDER + i - free_modes;
        if (i < free_modes)
            weft_product_shape_add(result, operand->extents[mode], labels[mode]);
    }
}

static weft_status pair(weft_pairing *pairing, int pairs, const int *phi, const int *psi)
{
    const weft_iter *a = &pairing->a, *b = &pairing->b;
    for (int left = pairs; left > 0; left--)
        WEFT_TRY(weft_check_pair(pairing->operation, a, phi[a->order - left], "B", b,
                                 psi[b->order - left]));
    pairing->result.order = 0;
    pairing->result.dtype = weft_product_dtype(a->dtype, b->dtype);
    label_modes(a, pairs, phi, pairing->labels_a, &pairing->result);
    label_modes(b, pairs, psi, pairing->labels_b, &pairing->result);
    return WEFT_OK;
}

/* The permutation that lists the free modes in ascending order, then the paired ones. */
static void put_last(int order, int pairs, const int *modes, int *permutation)
{
    bool paired[WEFT_MAX_ORDER] = {false};
    for (int i = 0; i < pairs; i++) {
        paired[modes[i]] = true;
        permutation[order - pairs + i] = modes[i];
    }
    for (int mode = 0; mode < order; mode++)
        if (!paired[mode])
            *permutation++ = mode;
}

weft_status weft_pair_modes(weft_pairing *pairing, int pairs, const int *modes_a,
                            const int *modes_b)
{
    const char *operation = pairing->operation, *name_b = modes_b ? "modes_b" : "modes_a";
    int phi[WEFT_MAX_ORDER] = {0}, psi[WEFT_MAX_ORDER] = {0};
    modes_b = modes_b ? modes_b : modes_a;
    WEFT_TRY(check_operands(pairing, pairs));
    WEFT_TRY(weft_check_modes(operation, "modes_a", pairs, modes_a, "A", pairing->a.order));
    WEFT_TRY(weft_check_modes(operation, name_b, pairs, modes_b, "B", pairing->b.order));
    put_last(pairing->a.order, pairs, modes_a, phi);
    put_last(pairing->b.order, pairs, modes_b, psi);
    return pair(pairing, pairs, phi, psi);
}

weft_status weft_pair_permuted(weft_pairing *pairing, int pairs, const int *phi, const int *psi)
{
    int order_a = pairing->a.order, order_b = pairing->b.order;
    WEFT_TRY(check_operands(pairing, pairs));
    WEFT_TRY(weft_check_modes(pairing->operation, "phi", order_a, phi, "A", order_a));
    WEFT_TRY(weft_check_modes(pairing->operation, "psi", order_b, psi, "B", order_b));
    return pair(pairing, pairs, phi, psi);
}

weft_status weft_pairing_run(const weft_context *ctx, const weft_pairing *pairing,
                             weft_scalar alpha, weft_scalar beta, weft_iter c)
{
    WEFT_TRY(weft_check_product(pairing->operation, &c, &pairing->result));
    weft_operand inputs[] = {{pairing->a, pairing->labels_a, false},
                             {pairing->b, pairing->labels_b, false}};
    return weft_contract_pair(pairing->operation, ctx, alpha, inputs, beta,
                              (weft_operand){c, pairing->result.labels, false});
}

weft_status weft_iter_ttt_scaled(const weft_context *ctx, weft_scalar alpha, weft_iter a,
                                 weft_iter b, int pairs, const int *modes_a, const int *modes_b,
                                 weft_scalar beta, weft_iter c)
{
    weft_pairing pairing = {.operation = "ttt", .a = a, .b = b};
    WEFT_TRY(weft_pair_modes(&pairing, pairs, modes_a, modes_b));
    return weft_pairing_run(ctx, &pairing, alpha, beta, c);
}

weft_status weft_iter_ttt(const weft_context *ctx, weft_iter a, weft_iter b, int pairs,
                          const int *modes_a, const int *modes_b, weft_iter c)
{
    return weft_iter_ttt_scaled(ctx, weft_one, a, b, pairs, modes_a, modes_b, weft_zero, c);
}

weft_status weft_iter_ttt_permuted(const weft_context *ctx, weft_iter a, weft_iter b, int pairs,
                                   const int *phi, const int *psi, weft_iter c)
{
    weft_pairing pairing = {.operation = "ttt_permuted", .a = a, .b = b};
    WEFT_TRY(weft_pair_permuted(&pairing, pairs, phi, psi));
    return weft_pairing_run(ctx, &pairing, weft_one, weft_zero, c);
}

weft_status weft_iter_outer(const weft_context *ctx, weft_iter a, weft_iter b, weft_iter c)
{
    weft_pairing pairing = {.operation = "outer", .a = a, .b = b};
    WEFT_TRY(weft_pair_modes(&pairing, 0, NULL, NULL));
    return weft_pairing_run(ctx, &pairing, weft_one, weft_zero, c);
}
