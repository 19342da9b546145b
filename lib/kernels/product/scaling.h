/* What every leaf of a contraction does with its sums. */
#ifndef WEFT_KERNELS_PRODUCT_SCALING_H
#define WEFT_KERNELS_PRODUCT_SCALING_H

#include "base/scalar.h"

/* C = alpha * op(A) * op(B) + beta * C. */
typedef struct weft_scaling {
    weft_element alpha, beta;
    bool alpha_is_one, beta_is_zero, beta_is_one;
    bool conjugate_a, conjugate_b;
    bool real_b; /* skip B's imaginary parts, so that summing an infinity gives no NaN */
} weft_scaling;

#endif
