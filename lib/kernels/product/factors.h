/* The leaf of a product that has several factors and no sum. It reads each factor once, and keeps
 * the partial products in registers. */
#ifndef WEFT_KERNELS_PRODUCT_FACTORS_H
#define WEFT_KERNELS_PRODUCT_FACTORS_H

#include "kernels/product/scaling.h"

enum { WEFT_MOST_FACTORS = 8, WEFT_MOST_RUNS = 4 };

typedef struct weft_factor_list {
    int count;
    int runs; /* the first so many, at least one, are contiguous; the others are single elements */
    const char *data[WEFT_MOST_FACTORS];
    unsigned conjugate; /* a bit for each */
    int64_t bytes;      /* of a run, and at least a vector */
    bool stream;        /* whole lines of C go past the caches; beta is then 0 */
} weft_factor_list;

/* Only alpha and beta of `scaling` are applied. */
typedef void weft_factors_leaf(const weft_factor_list *factors, const weft_scaling *scaling,
                               char *c);

#endif
