/* Gram matrices of unfoldings, computed from the tensor as it lies. They are always in double:
 * squaring would leave float with less than four digits of the singular vectors. */
#ifndef WEFT_DECOMP_GRAM_H
#define WEFT_DECOMP_GRAM_H

#include "decomp/fitting.h"

/* A wide matrix whose rows are the modes of x in `side`, and whose columns have the label
 * WEFT_COLUMN. */
weft_labelled weft_matrix_over(const weft_job *job, const weft_labelled *x, weft_mode_set side,
                               double *data, int64_t columns);

/* The shape of x times such a matrix. The columns take the place of the side's first mode. */
weft_labelled weft_with_columns(const weft_labelled *x, weft_mode_set side, int64_t columns);

/* Sets `X * X'`, where X is the scaled x unfolded with `side` as its rows. */
weft_status weft_gram(weft_fitting *fit, const weft_labelled *x, weft_mode_set side, double *gram);

#endif
