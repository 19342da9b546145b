/* The step solves (J'J + damping) * step = gradient by conjugate gradients, with the diagonal
 * blocks as the preconditioner. */
#include "decomp/newton.h"

#include "decomp/symmetric.h"

#include <math.h>
#include <string.h>
#include <weft/iter_algorithms.h>

enum { ROW, COLUMN, OTHER };

/* For a tensor of norm 1. The damping falls with each step, and rises with each that fails. */
static const double first_damping = 1e-3, least_damping = 1e-13, most_damping = 1;
static const double success = 4, failure = 32;

typedef struct equations {
    weft_fitting *fit;
    weft_newton *state;
    weft_mode_set nonnegative;
    int64_t rank, square, length;
    int64_t starts[WEFT_MAX_ORDER + 1]; /* of each factor in a point */
    /* A square matrix for each mode: the Gram matrix of its factor, the inverse of its block, and
     * the factor times its part of a direction. */
    double *grams, *inverses, *overlaps;
    double *product, *mixed; /* one more each */
} equations;

weft_status weft_newton_open(weft_fitting *fit, weft_newton *state)
{
    double **points[WEFT_NEWTON_POINTS] = {&state->origin,    &state->residual, &state->step,
                                           &state->direction, &state->image,    &state->spare};
    for (int i = 0; i < WEFT_NEWTON_POINTS; i++)
        WEFT_TRY(
            weft_job_matrix(&fit->job, weft_components_start(fit, fit->a.order), 1, points[i]));
    return WEFT_OK;
}

void weft_newton_restart(weft_newton *state)
{
    state->damping = first_damping;
}

weft_status weft_newton_observe(weft_fitting *fit, const weft_newton *state, const weft_labelled *x,
                                int mode)
{
    weft_labelled noted =
        weft_wide_matrix(&fit->job, state->residual + weft_components_start(fit, mode), mode,
                         fit->a.extents[mode], WEFT_COLUMN, x->extents[1]);
    return weft_iter_copy(fit->job.ctx, weft_labelled_iter(x), weft_labelled_iter(&noted));
}

static weft_labelled factor_in(const equations *e, double *point, int mode, int column_label)
{
    return weft_wide_matrix(&e->fit->job, point + e->starts[mode], ROW, e->fit->a.extents[mode],
                            column_label, e->rank);
}

/* to = from * square + beta * to, in the part of one mode. */
static weft_status times(const equations *e, int mode, double *from, double *square, double beta,
                         double *to)
{
    weft_labelled left = factor_in(e, from, mode, OTHER), result = factor_in(e, to, mode, COLUMN);
    weft_labelled right = weft_wide_matrix(&e->fit->job, square, OTHER, e->rank, COLUMN, e->rank);
    return weft_job_update(&e->fit->job, 1, &left, &right, beta, &result);
}

/* For each mode, the transposed part of `point` times that of the origin. */
static weft_status overlap(const equations *e, double *point, double *squares)
{
    for (int mode = 0; mode < e->fit->a.order; mode++, squares += e->square) {
        weft_labelled left = factor_in(e, point, mode, OTHER);
        weft_labelled right = factor_in(e, e->state->origin, mode, COLUMN);
        weft_labelled result =
            weft_wide_matrix(&e->fit->job, squares, OTHER, e->rank, COLUMN, e->rank);
        WEFT_TRY(weft_job_contract(&e->fit->job, &left, &right, &result));
    }
    return WEFT_OK;
}

/* Sets `product` to that of the other modes' Gram matrices, entry by entry, and `mixed` to its
 * derivative in the direction of the overlaps. */
static void combine_others(const equations *e, int mode)
{
    for (int64_t at = 0; at < e->square; at++) {
        double product = 1, mixed = 0;
        for (int other = 0; other < e->fit->a.order; other++) {
            int64_t place = other * e->square + at;
            if (other == mode)
                continue;
            mixed = mixed * e->grams[place] + product * e->overlaps[place];
            product *= e->grams[place];
        }
        e->product[at] = product;
        e->mixed[at] = mixed;
    }
}

/* An entry that is held at 0 takes no part. The spare point is 0 for those, and 1 for the others.
 */
static void hold_bounds(const equations *e, double *point)
{
    for (int64_t at = 0; e->nonnegative && at < e->length; at++)
        point[at] *= e->state->spare[at];
}

/* With gaps at random, J'J is about that of the whole tensor times the observed part. */
static weft_status multiply(const equations *e, double *direction, double *image)
{
    WEFT_TRY(overlap(e, direction, e->overlaps));
    for (int mode = 0; mode < e->fit->a.order; mode++) {
        combine_others(e, mode);
        WEFT_TRY(times(e, mode, direction, e->product, 0, image));
        WEFT_TRY(times(e, mode, e->state->origin, e->mixed, 1, image));
    }
    weft_scale(e->length, image, 1 - e->fit->gaps.share);
    weft_add_scaled(e->length, image, e->state->damping, direction);
    hold_bounds(e, image);
    return WEFT_OK;
}

static weft_status precondition(const equations *e, double *residual, double *result)
{
    for (int mode = 0; mode < e->fit->a.order; mode++)
        WEFT_TRY(times(e, mode, residual, e->inverses + mode * e->square, 0, result));
    hold_bounds(e, result);
    return WEFT_OK;
}

static weft_status invert_block(const equations *e, int mode)
{
    weft_job *job = &e->fit->job;
    weft_scale(e->square, e->product, 1 - e->fit->gaps.share);
    for (int64_t j = 0; j < e->rank; j++)
        e->product[j * (e->rank + 1)] += e->state->damping;
    WEFT_TRY(weft_inverse_root(job, e->rank, e->product, least_damping / 2, e->mixed));
    weft_labelled left = weft_wide_matrix(job, e->mixed, ROW, e->rank, OTHER, e->rank);
    weft_labelled right = weft_wide_matrix(job, e->mixed, ROW, e->rank, COLUMN, e->rank);
    weft_labelled inverse =
        weft_wide_matrix(job, e->inverses + mode * e->square, OTHER, e->rank, COLUMN, e->rank);
    return weft_job_contract(job, &left, &right, &inverse);
}

/* Turns the observations into the gradient, and makes the preconditioner. */
static weft_status prepare(const equations *e, const weft_components *parts)
{
    weft_newton *state = e->state;
    const int order = e->fit->a.order;
    WEFT_TRY(overlap(e, state->origin, e->grams));
    memset(e->overlaps, 0, (size_t)(order * e->square) * sizeof(double));
    for (int mode = 0; mode < order; mode++) {
        const int64_t rows = e->fit->a.extents[mode];
        for (int64_t j = 0; j < e->rank; j++) {
            double *column = state->residual + e->starts[mode] + j * rows;
            weft_scale(rows, column, e->fit->scale);
            weft_scale(rows, column,
                       pow(weft_column_length(e->fit, parts, j), order - 1) / weft_unit_of(e->fit));
        }
        combine_others(e, mode);
        WEFT_TRY(times(e, mode, state->origin, e->product, 0, state->image));
        WEFT_TRY(invert_block(e, mode));
        for (int64_t at = e->starts[mode]; at < e->starts[mode + 1]; at++) {
            state->residual[at] -= state->image[at];
            state->spare[at] =
                !weft_has(e->nonnegative, mode) || state->origin[at] > 0 || state->residual[at] > 0;
        }
    }
    hold_bounds(e, state->residual);
    return WEFT_OK;
}

/* They may take about as long as a few sweeps. */
static int most_iterations(const equations *e)
{
    enum { FEWEST = 15, MOST = 50 };
    double sweep = weft_labelled_size(&e->fit->a), iteration = (double)e->length;
    return (int)fmin(fmax(2 * sweep / iteration, FEWEST), MOST);
}

static weft_status solve(const equations *e)
{
    static const double enough = 1e-6; /* of the first squared residual */
    const weft_newton *s = e->state;
    memset(s->step, 0, (size_t)e->length * sizeof(double));
    WEFT_TRY(precondition(e, s->residual, s->direction));
    double size = weft_dot(e->length, s->residual, s->direction), first = size;
    for (int left = most_iterations(e); left > 0 && size > enough * first; left--) {
        WEFT_TRY(multiply(e, s->direction, s->image));
        double curvature = weft_dot(e->length, s->direction, s->image), before = size;
        if (!(curvature > 0))
            break;
        weft_add_scaled(e->length, s->step, size / curvature, s->direction);
        weft_add_scaled(e->length, s->residual, -size / curvature, s->image);
        WEFT_TRY(precondition(e, s->residual, s->image));
        size = weft_dot(e->length, s->residual, s->image);
        weft_scale(e->length, s->direction, size / before);
        weft_add_scaled(e->length, s->direction, 1, s->image);
    }
    return WEFT_OK;
}

weft_status weft_newton_step(weft_fitting *fit, weft_newton *state, weft_components *parts)
{
    const int order = fit->a.order, mark = fit->job.taken;
    equations e = {.fit = fit,
                   .state = state,
                   .nonnegative = parts->nonnegative,
                   .rank = parts->rank,
                   .square = parts->rank * parts->rank};
    for (int mode = 0; mode <= order; mode++)
        e.length = e.starts[mode] = weft_components_start(fit, mode);
    WEFT_TRY(weft_job_matrix(&fit->job, e.square, 3 * (int64_t)order + 2, &e.grams));
    e.inverses = e.grams + order * e.square;
    e.overlaps = e.inverses + order * e.square;
    e.product = e.overlaps + order * e.square;
    e.mixed = e.product + e.square;
    weft_components_to_point(fit, parts, state->origin);
    WEFT_TRY(prepare(&e, parts));
    WEFT_TRY(solve(&e));
    fit->job.taken = mark;
    state->damping = fmax(state->damping / success, least_damping);
    if (!isfinite(weft_dot(e.length, state->step, state->step)))
        return WEFT_OK;
    weft_add_scaled(e.length, state->step, 1, state->origin);
    return weft_components_from_point(fit, parts, state->step);
}

weft_status weft_newton_retreat(weft_fitting *fit, weft_newton *state, weft_components *parts)
{
    state->damping = fmin(state->damping * failure, most_damping);
    return weft_components_from_point(fit, parts, state->origin);
}
