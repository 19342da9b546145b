/* The tensors that lie between the products of one call. They count as its workspace. */
#ifndef WEFT_PRODUCTS_INTERMEDIATES_H
#define WEFT_PRODUCTS_INTERMEDIATES_H

#include "products/operands.h"
#include "runtime/workspace.h"

typedef struct weft_intermediates {
    weft_workspace workspace; /* its shared part is the memory */
    weft_context rest;        /* for the products: its limit is what is left */
} weft_intermediates;

weft_status weft_intermediates_acquire(const char *operation, const weft_context *ctx, size_t bytes,
                                       weft_intermediates *held);

/* Returns `status`, the outcome of the products. */
weft_status weft_intermediates_release(const weft_intermediates *held, weft_status status);

/* A tensor without gaps at `data`. Each label of `shape`, modulo
 * WEFT_MAX_ORDER, is a mode of A, and the modes lie in memory in the same order as there. */
weft_iter weft_intermediate_like(const weft_iter *a, const weft_product_shape *shape, void *data,
                                 int64_t *strides);

/* Whether mode `first` of A lies further inside in memory than `second`. */
bool weft_lies_inside(const weft_iter *a, int first, int second);

#endif
