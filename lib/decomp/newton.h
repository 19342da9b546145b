/* Extrapolation for CP. Where components are nearly parallel, setting one factor at a time only
 * creeps along a narrow valley. A damped Gauss-Newton step moves all factors at once, along it. Its
 * equations follow from the factors' Gram matrices, so only its gradient reads the tensor. */
#ifndef WEFT_DECOMP_NEWTON_H
#define WEFT_DECOMP_NEWTON_H

#include "decomp/components.h"

enum { WEFT_NEWTON_POINTS = 6 };

/* Each of these is a point, as components.h has them. */
typedef struct weft_newton {
    double *origin;   /* where the last step began */
    double *residual; /* before a step: for each mode, the tensor times the other unit factors */
    double *step, *direction, *image, *spare;
    double damping;
} weft_newton;

weft_status weft_newton_open(weft_fitting *fit, weft_newton *state);
void weft_newton_restart(weft_newton *state);

/* Notes x, which has absorbed all modes but this. */
weft_status weft_newton_observe(weft_fitting *fit, const weft_newton *state, const weft_labelled *x,
                                int mode);

/* Takes a step once all modes have been observed, or takes the last one back. */
weft_status weft_newton_step(weft_fitting *fit, weft_newton *state, weft_components *parts);
weft_status weft_newton_retreat(weft_fitting *fit, weft_newton *state, weft_components *parts);

#endif
