/* A Tucker or CP model, and its products with tensors. Results are taken from the job. */
#ifndef WEFT_DECOMP_MODEL_H
#define WEFT_DECOMP_MODEL_H

#include "decomp/job.h"

typedef struct weft_factor {
    void *data;
    int64_t rows, columns;
    int64_t row_stride, column_stride;
} weft_factor;

typedef struct weft_model {
    bool is_cp;
    weft_dtype dtype;
    int order;
    weft_labelled middle; /* the core, or the weights under the label WEFT_COLUMN */
    weft_factor factors[WEFT_MAX_ORDER];
} weft_model;

/* The factor of a mode, whose columns have the label WEFT_COLUMN. */
weft_labelled weft_model_factor(const weft_model *model, int mode);

/* Gives a factor whose shape is set column-major memory, for as long as the job lasts. */
weft_status weft_model_allocate(weft_job *job, weft_model *model, int mode);

/* Sets a factor from column-major doubles. */
weft_status weft_model_store(weft_job *job, const weft_model *model, int mode, double *columns);

/* Makes the first entry of the largest magnitude positive, as it will be once rounded to `dtype`.
 * Returns whether the sign changed. */
bool weft_fix_sign(int64_t rows, double *column, weft_dtype dtype);

/* Of a set that is not empty, the first mode with the fewest columns per row, or with the most. */
int weft_model_pick(const weft_model *model, weft_mode_set modes, bool most);

/* x, which has all the modes, times the transposed factors of some. */
weft_status weft_model_project(weft_job *job, const weft_model *model, const weft_labelled *x,
                               weft_mode_set modes, weft_labelled *result);

/* The Khatri-Rao product of the factors of some modes, which lie in memory in the same order as in
 * `like`. `weights` may be NULL if there is a mode. */
weft_status weft_model_khatri_rao(weft_job *job, const weft_model *model, const weft_labelled *like,
                                  weft_mode_set modes, const weft_labelled *weights,
                                  weft_labelled *result);

/* output = alpha * model + beta * output */
weft_status weft_model_expand(weft_job *job, const weft_model *model, double alpha, double beta,
                              const weft_labelled *output);

/* The norm of `a - model`, which it forms one box at a time. */
weft_status weft_model_distance(weft_job *job, const weft_model *model, const weft_labelled *a,
                                double *distance);

#endif
