/* Missing entries. A sweep fits the tensor in which they hold the values of the model before it,
 * which never raises the error over the observed ones. A small tensor is filled in a copy. A large
 * one is filled a box at a time, whenever it is read. */
#ifndef WEFT_DECOMP_GAPS_H
#define WEFT_DECOMP_GAPS_H

#include "decomp/boxes.h"
#include "decomp/model.h"
#include "decomp/settings.h"

/* All zeros stand for a tensor without gaps. */
typedef struct weft_gaps {
    bool present, skips_nan;
    weft_labelled given, mask; /* the latter has no data if there is none */
    weft_labelled whole;       /* the filled copy; it has no data for a large tensor */
    double share;              /* of the entries that are missing */
    weft_scalar constant;      /* fills the gaps until there is a model */
    bool has_model;
    weft_model model;
} weft_gaps;

static inline bool weft_gaps_are_whole(const weft_gaps *gaps)
{
    return gaps->whole.data != NULL;
}

/* Whether x is the tensor itself, and cannot be read as it lies. */
static inline bool weft_gaps_lie_in(const weft_gaps *gaps, const weft_labelled *x)
{
    return gaps->present && x->data == gaps->given.data;
}

/* Checks the mask and the observed entries of `a`, warns of empty slices, and finds the norm of
 * those entries. `a` becomes what the sweeps are to read. */
weft_status weft_gaps_open(weft_job *job, const weft_decomp_settings *settings, weft_labelled *a,
                           weft_gaps *gaps, double *norm);

/* Fills the gaps with the mean of the observed entries, as at the opening. */
weft_status weft_gaps_forget(weft_job *job, weft_gaps *gaps);

/* Fills them from this model from now on. `distance` may be NULL, and is otherwise set to the norm
 * of the model's residual in the observed entries. */
weft_status weft_gaps_adopt(weft_job *job, weft_gaps *gaps, const weft_model *model,
                            double *distance);

/* The walk's box, or if it has gaps a filled copy, which is taken from the job. */
weft_status weft_gaps_read(weft_job *job, const weft_gaps *gaps, const weft_box_walk *walk,
                           weft_labelled *box);

/* result = alpha * x * other, where x may be the tensor with gaps. */
weft_status weft_gaps_contract(weft_job *job, const weft_gaps *gaps, double alpha,
                               const weft_labelled *x, const weft_labelled *other,
                               const weft_labelled *result);

/* For the survey. Puts the observed entries of the walk's box in place of those that `filled`
 * holds. `change` has the same strides, and is set to what that adds, or with `marks` to 1 where an
 * entry is observed and 0 elsewhere. It may be NULL. */
weft_status weft_gaps_merge(const weft_job *job, const weft_gaps *gaps, const weft_box_walk *walk,
                            const weft_labelled *filled, const weft_labelled *change, bool marks);

#endif
