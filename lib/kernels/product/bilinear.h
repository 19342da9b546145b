/* The leaf of a batch of bilinear forms, c = x' M y, with one small real matrix. The product of x
 * and M stays in registers, so x and y are read side by side. */
#ifndef WEFT_KERNELS_PRODUCT_BILINEAR_H
#define WEFT_KERNELS_PRODUCT_BILINEAR_H

#include "kernels/product/strided.h"

enum { WEFT_BILINEAR_VECTORS = 3 };

/* All offsets are in bytes. */
typedef struct weft_bilinear {
    const char *matrix;    /* for each element of x, as many whole vectors as y takes */
    int64_t terms, x_term; /* the elements of x, and the step between them */
    int64_t bytes;         /* of y, which is contiguous and takes up to WEFT_BILINEAR_VECTORS */
    weft_offsets step;     /* from one form to the next, in x, y and c */
    int64_t count;
    bool loose; /* the last vector of each y may be loaded whole */
} weft_bilinear;

/* Only alpha and beta of `scaling` are applied. */
typedef void weft_bilinear_leaf(const weft_bilinear *forms, const weft_scaling *scaling,
                                const char *x, const char *y, char *c);

#endif
