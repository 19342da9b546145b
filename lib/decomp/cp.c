/* CP by alternating least squares. The normal equations are solved in double for either type. */
#include "base/arithmetic.h"
#include "decomp/newton.h"
#include "decomp/nonnegative.h"
#include "decomp/results.h"
#include "decomp/subspace.h"
#include "decomp/sweeps.h"
#include "decomp/symmetric.h"

#include <math.h>
#include <string.h>
#include <weft/iter_algorithms.h>

/* LAPACK's integers must hold the square. */
enum { MOST_RANK = 32768 };

enum { OTHER_COLUMN = WEFT_COLUMN + WEFT_TWIN };

/* A column this far below A has no direction worth keeping. */
static const double negligible = 1e-30;

typedef struct alternation {
    weft_components parts;
    weft_tensor *const *given;
    weft_newton newton; /* has no points if there are to be no leaps */
} alternation;

/* For one factor: `factor * normal = sides`. */
typedef struct equations {
    weft_labelled normal, sides, factor;
    double captured; /* the squares by which the solution lowers those of the residual */
} equations;

/* The Hadamard product of the other Gram matrices. */
static void set_normal(const weft_fitting *fit, const weft_components *parts, int mode,
                       double *normal)
{
    const int64_t count = parts->rank * parts->rank;
    int first = mode == 0;
    memcpy(normal, weft_gram_of(parts, first), (size_t)count * sizeof *normal);
    for (int other = first + 1; other < fit->a.order; other++) {
        const double *gram = weft_gram_of(parts, other);
        for (int64_t at = 0; at < count && other != mode; at++)
            normal[at] *= gram[at];
    }
}

/* Two products with the root are as accurate as substitution, which one with the inverse is not.
 * What lies between them has the norm of the new model. */
static weft_status solve_freely(weft_fitting *fit, equations *problem)
{
    weft_job *job = &fit->job;
    const int64_t rank = problem->normal.extents[0];
    /* The diagonal is 1. Smaller eigenvalues are lost in the rounding of the data or their own. */
    double least = 4 * weft_epsilon_of(fit->a.dtype) + (double)(rank * rank) * DBL_EPSILON, norm;
    weft_labelled root = problem->normal, whitened = problem->factor;
    whitened.labels[1] = OTHER_COLUMN;
    WEFT_TRY(weft_job_place(job, &root));
    WEFT_TRY(weft_job_place(job, &whitened));
    WEFT_TRY(weft_inverse_root(job, rank, problem->normal.data, least, root.data));
    WEFT_TRY(weft_job_contract(job, &problem->sides, &root, &whitened));
    WEFT_TRY(weft_job_contract(job, &whitened, &root, &problem->factor));
    WEFT_TRY(weft_iter_norm(job->ctx, weft_labelled_iter(&whitened), &norm));
    problem->captured = norm * norm;
    return WEFT_OK;
}

static weft_status solve_nonnegative(weft_fitting *fit, const weft_components *parts,
                                     equations *problem)
{
    weft_job *job = &fit->job;
    const weft_labelled *factor = &problem->factor;
    const int64_t rows = factor->extents[0];
    double *columns = factor->data;
    for (int64_t at = 0; at < rows * parts->rank; at++)
        columns[at] = parts->columns[factor->labels[0]][at] * parts->weights[at / rows];
    WEFT_TRY(weft_improve_nonnegative(job, &problem->normal, &problem->sides, factor));
    weft_labelled twice, other = *factor;
    weft_scalar inner;
    other.labels[1] = OTHER_COLUMN;
    WEFT_TRY(weft_job_convert(job, &problem->sides, WEFT_F64, 1, &twice));
    WEFT_TRY(weft_job_update(job, -1, &other, &problem->normal, 2, &twice));
    WEFT_TRY(weft_iter_inner(job->ctx, weft_labelled_iter(&twice), weft_labelled_iter(factor),
                             false, &inner));
    problem->captured = inner.as.f64;
    return WEFT_OK;
}

static weft_status update(weft_fitting *fit, void *state, const weft_labelled *x, int mode,
                          weft_captured *captured)
{
    weft_job *job = &fit->job;
    weft_components *parts = &((alternation *)state)->parts;
    const int64_t rank = parts->rank;
    equations problem = {weft_wide_matrix(job, NULL, OTHER_COLUMN, rank, WEFT_COLUMN, rank), *x,
                         weft_wide_matrix(job, NULL, mode, fit->a.extents[mode], WEFT_COLUMN, rank),
                         0};
    WEFT_TRY(weft_job_place(job, &problem.normal));
    WEFT_TRY(weft_job_place(job, &problem.factor));
    set_normal(fit, parts, mode, problem.normal.data);
    if (x->dtype != WEFT_F64 || fit->scale != 1)
        WEFT_TRY(weft_job_convert(job, x, WEFT_F64, fit->scale, &problem.sides));
    WEFT_TRY(weft_has(parts->nonnegative, mode) ? solve_nonnegative(fit, parts, &problem)
                                                : solve_freely(fit, &problem));
    WEFT_TRY(weft_components_adopt(fit, parts, mode, problem.factor.data,
                                   negligible * fit->norm * fit->scale));
    if (mode < fit->a.order - 1)
        return WEFT_OK;
    *captured = (weft_captured){weft_share_of(fit, problem.captured),
                                weft_share_of(fit, weft_squares(rank, parts->weights))};
    return weft_components_store_weights(fit, parts);
}

static weft_price price(const weft_fitting *fit, weft_mode_set modes)
{
    double size = weft_labelled_size(&fit->a), rank = (double)fit->model.factors[0].columns;
    double rows = 1;
    for (int mode = 0; mode < fit->a.order; mode++)
        rows *= weft_has(modes, mode) ? (double)fit->a.extents[mode] : 1;
    /* The Khatri-Rao product is written and read, and the result written and read twice. */
    double moved = size + rank * (2 * rows + 3 * size / rows);
    return (weft_price){size * rank + WEFT_MOVE_WORK * moved, rank * (rows + size / rows)};
}

static weft_status absorb(weft_fitting *fit, const weft_labelled *x, weft_mode_set modes,
                          weft_labelled *result)
{
    *result = (weft_labelled){.dtype = x->dtype};
    for (int position = 0; position < x->order; position++)
        if (x->labels[position] != WEFT_COLUMN && !weft_has(modes, x->labels[position]))
            weft_labelled_add(result, x->labels[position], x->extents[position],
                              x->strides[position]);
    weft_labelled_add(result, WEFT_COLUMN, fit->model.factors[0].columns, INT64_MAX);
    WEFT_TRY(weft_job_place(&fit->job, result));
    int mark = fit->job.taken;
    weft_labelled product;
    WEFT_TRY(weft_model_khatri_rao(&fit->job, &fit->model, x, modes, NULL, &product));
    WEFT_TRY(weft_gaps_contract(&fit->job, &fit->gaps, 1, x, &product, result));
    fit->job.taken = mark;
    return WEFT_OK;
}

static weft_status observe(weft_fitting *fit, void *user, const weft_labelled *x, int mode)
{
    return weft_newton_observe(fit, &((alternation *)user)->newton, x, mode);
}

static weft_status leap(weft_fitting *fit, void *user)
{
    alternation *state = user;
    return weft_newton_step(fit, &state->newton, &state->parts);
}

static weft_status retreat(weft_fitting *fit, void *user)
{
    alternation *state = user;
    return weft_newton_retreat(fit, &state->newton, &state->parts);
}

static weft_status revive(weft_fitting *fit, void *user, bool *revived)
{
    return weft_components_revive(fit, &((alternation *)user)->parts, revived);
}

/* A factor that may not be negative starts from the magnitudes. */
static weft_status adopt_start(weft_fitting *fit, weft_components *parts, int mode, double *fresh)
{
    const int64_t count = fit->a.extents[mode] * parts->rank;
    for (int64_t at = 0; weft_has(parts->nonnegative, mode) && at < count; at++)
        fresh[at] = fabs(fresh[at]);
    return weft_components_adopt(fit, parts, mode, fresh, sqrt(DBL_MIN / DBL_EPSILON));
}

/* Random columns come first, and stay where the start has none or one of zeros. */
static weft_status start_factor(weft_fitting *fit, alternation *state, int mode)
{
    static const double tilt = 0.3;
    weft_components *parts = &state->parts;
    int64_t rows = fit->a.extents[mode];
    double *fresh;
    WEFT_TRY(weft_job_matrix(&fit->job, rows, parts->rank, &fresh));
    WEFT_TRY(weft_fitting_start(fit, mode, NULL, fresh));
    WEFT_TRY(adopt_start(fit, parts, mode, fresh));
    if (mode == 0 || fit->options.start == WEFT_DECOMP_RANDOM)
        return WEFT_OK;
    if (fit->options.start == WEFT_DECOMP_GIVEN) {
        WEFT_TRY(weft_fitting_start(fit, mode, state->given[mode], fresh));
    } else {
        weft_subspace subspace = {.rank = weft_min(parts->rank, rows),
                                  .tilt = weft_seeks_optimum(fit) ? tilt : 0};
        WEFT_TRY(weft_find_subspace(fit, &fit->a, weft_only(mode), &subspace));
        memcpy(fresh, subspace.vectors, (size_t)(rows * subspace.rank) * sizeof *fresh);
    }
    return adopt_start(fit, parts, mode, fresh);
}

static weft_status fit_once(weft_fitting *fit, void *user)
{
    alternation *state = user;
    const weft_method method = {.price = price,
                                .absorb = absorb,
                                .update = update,
                                .observe = observe,
                                .leap = state->newton.origin ? leap : NULL,
                                .retreat = retreat,
                                .revive = state->parts.nonnegative ? revive : NULL};
    for (int mode = 0; mode < fit->a.order; mode++) {
        int mark = fit->job.taken;
        WEFT_TRY(start_factor(fit, state, mode));
        fit->job.taken = mark;
    }
    memset(state->parts.weights, 0, (size_t)state->parts.rank * sizeof(double));
    weft_newton_restart(&state->newton);
    WEFT_TRY(weft_run_sweeps(fit, &method, state));
    return weft_components_arrange(fit, &state->parts);
}

/* Not where the factors are so large beside the tensor that several more copies would show. */
static bool has_room_to_leap(const weft_fitting *fit, int64_t rank)
{
    enum { SPARE_BYTES = 24 << 20, TENSOR_PARTS = 24 };
    double bytes = weft_labelled_size(&fit->a) * (double)weft_dtype_size(fit->a.dtype);
    double doubles = WEFT_NEWTON_POINTS * (double)weft_components_start(fit, fit->a.order) +
                     3 * fit->a.order * (double)(rank * rank);
    return doubles * sizeof(double) <= SPARE_BYTES + bytes / TENSOR_PARTS;
}

static weft_status alternate(weft_fitting *fit, int64_t rank, const weft_model_slots *slots)
{
    const weft_mode_set all = UINT64_MAX >> (WEFT_MAX_ORDER - fit->a.order);
    const weft_decomp_settings *settings = &fit->settings;
    if (rank < 1 || rank > MOST_RANK)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT,
                         "cp: the rank is %" PRId64 ", but must be from 1 to %d", rank, MOST_RANK);
    if (settings->nonnegative & ~all)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT,
                         "cp: mode %d is to be non-negative, but A has modes 0 to %d",
                         __builtin_ctzll(settings->nonnegative & ~all), fit->a.order - 1);
    for (int mode = 0; mode < fit->a.order; mode++)
        fit->model.factors[mode].columns = rank;
    WEFT_TRY(weft_slots_check(fit, slots));
    WEFT_TRY(weft_fitting_scan(fit));
    alternation state = {
        .parts = {.rank = rank,
                  .nonnegative = settings->all_nonnegative ? all : settings->nonnegative},
        .given = slots->factors};
    WEFT_TRY(weft_components_open(fit, &state.parts));
    if (fit->options.sweeps > WEFT_PLAIN_SWEEPS && has_room_to_leap(fit, rank))
        WEFT_TRY(weft_newton_open(fit, &state.newton));
    WEFT_TRY(weft_slots_resume(fit, slots));
    WEFT_TRY(weft_fitting_repeat(fit, fit_once, &state));
    return weft_slots_fill(fit, slots);
}

weft_status weft_cp_with(const weft_context *ctx, const weft_tensor *a, int64_t rank,
                         const weft_decomp_options *options, const weft_decomp_settings *settings,
                         weft_tensor **weights, weft_tensor **factors, weft_decomp_report *report)
{
    weft_fitting fit = {.job = {.operation = "cp", .ctx = ctx}, .model.kind = WEFT_CP};
    weft_status status = weft_fitting_open(&fit, a, options, settings);
    if (status == WEFT_OK)
        status = alternate(&fit, rank, &(weft_model_slots){a, weights, factors});
    return weft_fitting_close(&fit, status, report);
}

weft_status weft_cp(const weft_context *ctx, const weft_tensor *a, int64_t rank,
                    const weft_decomp_options *options, weft_tensor **weights,
                    weft_tensor **factors, weft_decomp_report *report)
{
    return weft_cp_with(ctx, a, rank, options, NULL, weights, factors, report);
}
