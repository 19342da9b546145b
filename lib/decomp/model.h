/* A Tucker, CP or tensor-train model, and its products with tensors. Results are taken from the
 * job. */
#ifndef WEFT_DECOMP_MODEL_H
#define WEFT_DECOMP_MODEL_H

#include "decomp/boxes.h"
#include "decomp/job.h"

typedef struct weft_factor {
    void *data;
    int64_t rows, columns;
    int64_t row_stride, column_stride;
    int64_t bond, bond_stride; /* only in a train: the columns of the core before, or 1 */
} weft_factor;

typedef enum weft_model_kind { WEFT_TUCKER, WEFT_CP, WEFT_TRAIN } weft_model_kind;

typedef struct weft_model {
    weft_model_kind kind;
    weft_dtype dtype;
    int order;
    weft_labelled
        middle; /* the core, or the weights under the label WEFT_COLUMN; a train has none */
    weft_factor factors[WEFT_MAX_ORDER];
} weft_model;

/* The factor of a mode, whose columns have the label WEFT_COLUMN. */
weft_labelled weft_model_factor(const weft_model *model, int mode);

/* In a train: the same with WEFT_BOND before its two modes. */
weft_labelled weft_model_core(const weft_model *model, int mode);

/* Gives a factor whose shape is set first-order memory, for as long as the job lasts, unless it has
 * some. */
weft_status weft_model_allocate(weft_job *job, weft_model *model, int mode);

/* Sets such a factor from a wide matrix. */
weft_status weft_model_store(weft_job *job, const weft_model *model, int mode, double *columns);

/* Copies a Tucker or CP model that has no gaps. `copy` is all zeros, or an earlier copy. */
weft_status weft_model_assign(weft_job *job, const weft_model *model, weft_model *copy);

/* Of a set that is not empty, the first mode with the fewest columns per row, or with the most. */
int weft_model_pick(const weft_model *model, weft_mode_set modes, bool most);

/* The Khatri-Rao product of the factors of some modes, which lie in memory in the same order as in
 * `like`. `weights` may be NULL if there is a mode. */
weft_status weft_model_khatri_rao(weft_job *job, const weft_model *model, const weft_labelled *like,
                                  weft_mode_set modes, const weft_labelled *weights,
                                  weft_labelled *result);

/* output = alpha * model + beta * output */
weft_status weft_model_expand(weft_job *job, const weft_model *model, double alpha, double beta,
                              const weft_labelled *output);

/* The same for the part of the model that lies in the walk's box. */
weft_status weft_model_expand_box(weft_job *job, const weft_model *model, const weft_box_walk *walk,
                                  double alpha, double beta, const weft_labelled *output);

/* The norm of `a - model`, which it forms one box at a time. */
weft_status weft_model_distance(weft_job *job, const weft_model *model, const weft_labelled *a,
                                double *distance);

#endif
