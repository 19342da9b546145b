/* A CP model while it is fitted: columns of norm 1, their Gram matrices, and weights, all in double
 * for either type. */
#ifndef WEFT_DECOMP_COMPONENTS_H
#define WEFT_DECOMP_COMPONENTS_H

#include "decomp/fitting.h"

typedef struct weft_components {
    int64_t rank;
    weft_mode_set nonnegative;
    double *columns[WEFT_MAX_ORDER]; /* the factors; for double, the model's own memory */
    double *grams;                   /* of each factor */
    double *weights;                 /* of the scaled data */
} weft_components;

static inline double *weft_gram_of(const weft_components *state, int mode)
{
    return state->grams + mode * state->rank * state->rank;
}

/* Takes their memory, and the model's. The rank is set. */
weft_status weft_components_open(weft_fitting *fit, weft_components *state);

/* Makes `fresh` the factor, with its columns' norms as the weights. In place of a column no longer
 * than `least` the old one stays, with weight 0, so that the component can come back. */
weft_status weft_components_adopt(weft_fitting *fit, weft_components *state, int mode,
                                  const double *fresh, double least);

/* Completes the model. */
weft_status weft_components_store_weights(const weft_fitting *fit, const weft_components *state);

/* A point is all the factors, one after the other, for A divided by this unit. The columns of a
 * component have one length. Taking a point over destroys it. */
static inline double weft_unit_of(const weft_fitting *fit)
{
    return fit->norm > 0 ? fit->norm * fit->scale : 1;
}

double weft_column_length(const weft_fitting *fit, const weft_components *state, int64_t column);

/* Where a mode's factor begins in a point. For the order, that is the point's length. */
int64_t weft_components_start(const weft_fitting *fit, int mode);

void weft_components_to_point(const weft_fitting *fit, const weft_components *state, double *point);
weft_status weft_components_from_point(weft_fitting *fit, weft_components *state, double *point);

/* Makes the first component of weight 0 the single entry by which the complete model falls most
 * short of A, unless that is rounding. */
weft_status weft_components_revive(weft_fitting *fit, weft_components *state, bool *revived);

/* Sorts them by weight, and moves their signs into the last factor that may have any. */
weft_status weft_components_arrange(weft_fitting *fit, const weft_components *state);

#endif
