/* The leaves of elementary functions, of random numbers and of the test for closeness. */
#ifndef WEFT_KERNELS_ELEMENTWISE_FUNCTIONS_H
#define WEFT_KERNELS_ELEMENTWISE_FUNCTIONS_H

#include "kernels/elementwise/leaves.h"

#include <weft/iter_pointwise.h>

typedef struct weft_functions {
    /* For float and for double. The exponent of WEFT_POW is alpha. */
    weft_map_leaf *f32[WEFT_POW + 1], *f64[WEFT_POW + 1];
    /* Two uniform numbers for each position: multiples of 2^-bits below 1, for up to 52 bits. The
     * arrays have room for a multiple of 32. */
    void (*draw)(uint64_t seed, const int64_t *positions, int64_t count, int bits, double *first,
                 double *second);
    /* As weft_iter_allclose() for real numbers. */
    bool (*are_close)(const double *a, const double *b, int64_t count, double relative,
                      double absolute);
} weft_functions;

#define WEFT_DECLARE_FUNCTIONS(isa, suffix) extern const weft_functions weft_functions_##suffix;
WEFT_FOR_EACH_ISA(WEFT_DECLARE_FUNCTIONS)

const weft_functions *weft_functions_for(weft_isa isa);

#endif
