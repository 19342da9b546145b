/* The sweeps of an alternating method, in which each factor in turn is set from A times all the
 * others. Absorbing a mode means multiplying by its factor. */
#ifndef WEFT_DECOMP_SWEEPS_H
#define WEFT_DECOMP_SWEEPS_H

#include "decomp/fitting.h"

/* The part of A's squares that the model holds, and the size of the terms in that figure. */
typedef struct weft_captured {
    double share, terms;
} weft_captured;

/* Of absorbing some modes of A, and then serving the others from the result. */
typedef struct weft_price {
    double work;     /* in multiply-adds at the peak rate */
    double elements; /* held at once */
} weft_price;

typedef struct weft_method {
    weft_price (*price)(const weft_fitting *fit, weft_mode_set modes);
    /* x is A, or an earlier result. */
    weft_status (*absorb)(weft_fitting *fit, const weft_labelled *x, weft_mode_set modes,
                          weft_labelled *result);
    /* x has absorbed all other modes. For the last mode, it completes the model and sets
     * `captured`. */
    weft_status (*update)(weft_fitting *fit, void *state, const weft_labelled *x, int mode,
                          weft_captured *captured);
    /* `leap` may be NULL. Between two sweeps, it moves the model to where the sweeps seem to be
     * heading, after `observe` has seen each mode as `update` does. `retreat` takes the model back
     * if the next sweep ends worse. */
    weft_status (*observe)(weft_fitting *fit, void *state, const weft_labelled *x, int mode);
    weft_status (*leap)(weft_fitting *fit, void *state);
    weft_status (*retreat)(weft_fitting *fit, void *state);

    /* May be NULL. Between sweeps, puts a part of the model that has fallen idle to new use. */
    weft_status (*revive)(weft_fitting *fit, void *state, bool *revived);
} weft_method;

/* The multiply-adds that a core does in the time that one element goes to or from memory. */
enum { WEFT_MOVE_WORK = 8 };

/* Runs until the options say to stop, and completes the report. */
weft_status weft_run_sweeps(weft_fitting *fit, const weft_method *method, void *state);

/* How far rounding may move the square of the relative error that follows from `captured`. */
double weft_noise_of(const weft_fitting *fit, weft_captured captured);

#endif
