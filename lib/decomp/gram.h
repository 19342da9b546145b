/* Gram matrices of unfoldings, computed from the tensor as it lies. They are always in double:
 * squaring would leave float with less than four digits of the singular vectors. */
#ifndef WEFT_DECOMP_GRAM_H
#define WEFT_DECOMP_GRAM_H

#include "decomp/fitting.h"

/* A column-major matrix of doubles whose rows are the modes of x in `side`, and whose columns have
 * the label WEFT_COLUMN. */
weft_labelled weft_matrix_over(const weft_labelled *x, weft_mode_set side, double *data,
                               int64_t columns);

/* Sets the lower triangle of `X * X'`, where X is the scaled x unfolded with `side` as its rows.
 * With a basis from weft_matrix_over, X is `basis' * X` instead. */
weft_status weft_gram(weft_fitting *fit, const weft_labelled *x, weft_mode_set side,
                      const weft_labelled *basis, double *gram);

#endif
