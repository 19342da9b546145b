/* The checks of a tensor's type and values. */
#ifndef WEFT_DECOMP_VALUES_H
#define WEFT_DECOMP_VALUES_H

#include "decomp/job.h"

#include <float.h>

static inline double weft_epsilon_of(weft_dtype dtype)
{
    return weft_is_single(dtype) ? FLT_EPSILON : DBL_EPSILON;
}

static inline double weft_largest_of(weft_dtype dtype)
{
    return weft_is_single(dtype) ? FLT_MAX : DBL_MAX;
}

/* Refuses a tensor that is NULL, not floating, or complex if it must be real. The job's wide type
 * then follows the tensor's. */
weft_status weft_accept_type(weft_job *job, const char *name, const weft_tensor *tensor,
                             bool must_be_real);

/* Refuses a tensor without elements, or with fewer than so many modes. */
weft_status weft_check_modes_and_size(const weft_job *job, const weft_labelled *a,
                                      int fewest_modes);

weft_status weft_check_norm(const weft_job *job, const char *name, weft_dtype dtype, double norm);

/* Refuses a NaN or an infinity with its index, to which `origin` is added unless it is NULL. For a
 * NaN, the message ends with the hint. */
weft_status weft_finite_norm(const weft_job *job, const char *name, weft_iter x,
                             const int64_t *origin, const char *hint, double *norm);

/* Refuses a largest relative error that is negative or NaN. */
weft_status weft_check_max_error(const weft_job *job, double max_error);

#endif
