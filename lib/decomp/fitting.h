/* What every decomposition shares: its data, options, model and report. */
#ifndef WEFT_DECOMP_FITTING_H
#define WEFT_DECOMP_FITTING_H

#include "decomp/gaps.h"
#include "decomp/values.h"

typedef struct weft_fitting {
    weft_job job;
    weft_labelled a;
    weft_gaps gaps;
    double norm;  /* of the observed entries of A */
    double scale; /* a power of two by which the data is multiplied before anything is squared */
    weft_decomp_options options; /* with the defaults filled in */
    bool default_limits;
    weft_decomp_settings settings;
    weft_model model;
    weft_decomp_report report;
} weft_fitting;

/* The first so many sweeps are those of the textbook. */
enum { WEFT_PLAIN_SWEEPS = 10 };

/* Whether the sweeps are to reach an optimum, and not only to take a few steps from their start. */
static inline bool weft_seeks_optimum(const weft_fitting *fit)
{
    return fit->options.tolerance > 0 || fit->options.sweeps > WEFT_PLAIN_SWEEPS;
}

/* The ratio of a scaled sum of squares to that of A, or 0 if A is all zeros. */
static inline double weft_share_of(const weft_fitting *fit, double squares)
{
    double norm = fit->norm * fit->scale;
    return norm > 0 ? squares / (norm * norm) : 0;
}

/* Checks the shape of A and the options, for a fitting of which only the job and the kind of
 * model are set. The factors get their numbers of rows. */
weft_status weft_fitting_open(weft_fitting *fit, const weft_tensor *a,
                              const weft_decomp_options *options,
                              const weft_decomp_settings *settings);

/* Checks the values of A, and finds its norm and scale. */
weft_status weft_fitting_scan(weft_fitting *fit);

/* Sets a wide matrix to the start of a mode: `given`, or random numbers if that is NULL. The
 * largest magnitude is at most 1. */
weft_status weft_fitting_start(weft_fitting *fit, int mode, const weft_tensor *given,
                               double *columns);

/* Sets the error in the report, from `share`, an estimate of its square that may be off by `noise`.
 * Where that is too coarse, the residual is computed. */
weft_status weft_fitting_conclude(weft_fitting *fit, double share, double noise);

/* Sets the error in the report, from the residual. The model then fills the gaps. */
weft_status weft_fitting_measure(weft_fitting *fit);

/* Tells the caller's callback of the report. */
weft_status weft_fitting_announce(weft_fitting *fit);

/* Fits the model from each start in turn, and leaves the best. `once` makes a complete model from
 * the start that the options name. */
weft_status weft_fitting_repeat(weft_fitting *fit, weft_status (*once)(weft_fitting *, void *),
                                void *state);

/* Hands over the report on success, and frees everything. Returns `status`. */
weft_status weft_fitting_close(weft_fitting *fit, weft_status status, weft_decomp_report *report);

#endif
