/* What every decomposition shares: its data, options, model and report. */
#ifndef WEFT_DECOMP_FITTING_H
#define WEFT_DECOMP_FITTING_H

#include "decomp/model.h"

#include <float.h>
#include <weft/decomp.h>

typedef struct weft_fitting {
    weft_job job;
    weft_labelled a;
    double norm;  /* of A */
    double scale; /* a power of two by which the data is multiplied before anything is squared */
    weft_decomp_options options; /* with the defaults filled in */
    weft_model model;
    weft_decomp_report report;
} weft_fitting;

static inline double weft_epsilon_of(weft_dtype dtype)
{
    return dtype == WEFT_F32 ? FLT_EPSILON : DBL_EPSILON;
}

static inline double weft_largest_of(weft_dtype dtype)
{
    return dtype == WEFT_F32 ? FLT_MAX : DBL_MAX;
}

/* The ratio of a scaled sum of squares to that of A, or 0 if A is all zeros. */
static inline double weft_share_of(const weft_fitting *fit, double squares)
{
    double norm = fit->norm * fit->scale;
    return norm > 0 ? squares / (norm * norm) : 0;
}

/* Refuses a tensor that is NULL or neither float nor double. */
weft_status weft_check_real(const char *operation, const char *name, const weft_tensor *tensor);

/* Checks the shape of A and the options, for a fitting of which only the job is set. The factors
 * get their numbers of rows. */
weft_status weft_fitting_open(weft_fitting *fit, const weft_tensor *a,
                              const weft_decomp_options *options);

/* Checks the values of A, and finds its norm and scale. */
weft_status weft_fitting_scan(weft_fitting *fit);

/* Sets column-major doubles to the start of a mode: `given`, or random numbers if that is NULL. The
 * largest magnitude is at most 1. */
weft_status weft_fitting_start(weft_fitting *fit, int mode, const weft_tensor *given,
                               double *columns);

/* Sets the error in the report, from `share`, an estimate of its square that may be off by `noise`.
 * Where that is too coarse, the residual is computed. */
weft_status weft_fitting_conclude(weft_fitting *fit, double share, double noise);

/* Sets the error in the report, from the residual. */
weft_status weft_fitting_measure(weft_fitting *fit);

/* Tells the caller's callback of the report. */
weft_status weft_fitting_announce(weft_fitting *fit);

/* Hands over the report on success, and frees everything. Returns `status`. */
weft_status weft_fitting_close(weft_fitting *fit, weft_status status, weft_decomp_report *report);

#endif
