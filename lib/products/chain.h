/* Chains: a tensor times vectors, or matrices, along some of its modes. ttv and ttm are chains of
 * one link. Making and running are apart, so that a result can be made once its shape is known. */
#ifndef WEFT_PRODUCTS_CHAIN_H
#define WEFT_PRODUCTS_CHAIN_H

#include "products/operands.h"

#include <weft/context.h>

typedef enum weft_factor_kind { WEFT_VECTORS, WEFT_MATRICES } weft_factor_kind;

/* The caller sets the first three members, and leaves the others zero for weft_chain_*. */
typedef struct weft_chain {
    const char *operation;
    weft_factor_kind kind;
    weft_iter a;
    uint64_t linked;                   /* a bit for each mode of A that has a factor */
    weft_iter factors[WEFT_MAX_ORDER]; /* by mode of A; vectors have order 1 */
    weft_product_shape result;
} weft_chain;

/* These check the arguments of weft_iter_ttv, weft_iter_times_vectors and
 * weft_iter_times_vectors_except, or of their likes for matrices. */
weft_status weft_chain_one(weft_chain *chain, weft_iter b, int mode);
weft_status weft_chain_along(weft_chain *chain, int count, const weft_iter *factors,
                             const int *modes);
weft_status weft_chain_except(weft_chain *chain, int count, const weft_iter *factors, int skipped);

/* Lists the linked modes in the order that takes the fewest operations. Returns their number. */
int weft_chain_order(const weft_chain *chain, int *modes);

/* Sets `c = alpha * product + beta * c`. A product with vectors that is a vector or a number goes
 * into a vector of any order. */
weft_status weft_chain_run(const weft_context *ctx, const weft_chain *chain, weft_scalar alpha,
                           weft_scalar beta, weft_iter c);

/* What messages call the list of factors. */
static inline const char *weft_factors_name(weft_factor_kind kind)
{
    return kind == WEFT_VECTORS ? "vectors" : "matrices";
}

#endif
