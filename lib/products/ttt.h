/* Tensor times tensor in two steps, so that a result can be made once its shape is known. */
#ifndef WEFT_PRODUCTS_TTT_H
#define WEFT_PRODUCTS_TTT_H

#include "products/operands.h"

#include <weft/context.h>

/* The caller sets the operation and the operands, and weft_pair_* the rest. */
typedef struct weft_pairing {
    const char *operation;
    weft_iter a, b;
    int labels_a[WEFT_MAX_ORDER], labels_b[WEFT_MAX_ORDER];
    weft_product_shape result;
} weft_pairing;

/* These check the arguments of weft_iter_ttt and weft_iter_ttt_permuted. */
weft_status weft_pair_modes(weft_pairing *pairing, int pairs, const int *modes_a,
                            const int *modes_b);
weft_status weft_pair_permuted(weft_pairing *pairing, int pairs, const int *phi, const int *psi);

weft_status weft_pairing_run(const weft_context *ctx, const weft_pairing *pairing,
                             weft_scalar alpha, weft_scalar beta, weft_iter c);

#endif
