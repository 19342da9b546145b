/* The caller's result tensors, which change only once everything has succeeded. */
#ifndef WEFT_DECOMP_RESULTS_H
#define WEFT_DECOMP_RESULTS_H

#include "decomp/fitting.h"

typedef struct weft_model_slots {
    const weft_tensor *a;
    weft_tensor **middle, **factors;
} weft_model_slots;

/* The layout of a new tensor of this order that follows `like`. */
const int *weft_layout_after(const weft_tensor *like, int order);

/* Refuses a tensor of another type or shape. NULL passes. */
weft_status weft_check_like(const char *operation, const char *name, const weft_tensor *tensor,
                            weft_dtype dtype, int order, const int64_t *extents);

/* Checks the tensors that exist against the shapes of the model's factors. */
weft_status weft_slots_check(const weft_fitting *fit, const weft_model_slots *slots);

/* If the start is given and the slots hold a whole model, it fills the gaps for the first sweep.
 * The fitting's own middle has its shape by now. */
weft_status weft_slots_resume(weft_fitting *fit, const weft_model_slots *slots);

/* Copies the model out. A train has no middle. */
weft_status weft_slots_fill(const weft_fitting *fit, const weft_model_slots *slots);

/* A result, and the elements that it is to get in this type. */
typedef struct weft_part {
    char name[24];
    weft_tensor **slot;
    weft_dtype dtype;
    weft_labelled elements;
} weft_part;

/* Checks the results that exist, makes the others after `like`, and copies all out. */
weft_status weft_deliver_parts(const weft_job *job, const weft_tensor *like, int count,
                               const weft_part *parts);

#endif
