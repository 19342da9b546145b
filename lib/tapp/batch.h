/* Sharing the products of a batch among threads. */
#ifndef WEFT_TAPP_BATCH_H
#define WEFT_TAPP_BATCH_H

#include "tapp/plan.h"

/* Addresses: of the lowest byte of some elements, and of the one after the highest. */
typedef struct weft_tapp_span {
    uintptr_t low, high;
} weft_tapp_span;

weft_tapp_span weft_tapp_span_of(weft_iter iter);

static inline bool weft_tapp_spans_meet(weft_tapp_span a, weft_tapp_span b)
{
    return a.low < b.high && b.low < a.high;
}

typedef struct weft_tapp_batch {
    const weft_tapp_plan *plan;
    int count;
    const void **inputs[3]; /* C may be NULL, and so may each of its entries */
    void **outputs;
    weft_scalar alpha, beta;
} weft_tapp_batch;

typedef weft_status weft_tapp_product(const weft_tapp_batch *batch, int number);

/* Runs every product, with the result that running them in order has. Returns one failure. */
weft_status weft_tapp_run_batch(const weft_tapp_batch *batch, weft_tapp_product *product);

#endif
