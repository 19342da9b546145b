/* The higher-order SVDs, and higher-order orthogonal iteration. */
#include "decomp/results.h"
#include "decomp/subspace.h"
#include "decomp/sweeps.h"

#include <math.h>
#include <weft/iter_algorithms.h>

static weft_mode_set all_modes(const weft_fitting *fit)
{
    return UINT64_MAX >> (WEFT_MAX_ORDER - fit->a.order);
}

/* Without `ranks`, they are the extents. */
static weft_status accept_ranks(weft_fitting *fit, const int64_t *ranks)
{
    for (int mode = 0; mode < fit->a.order; mode++) {
        int64_t extent = fit->a.extents[mode], rank = ranks ? ranks[mode] : extent;
        if (rank < 1 || rank > extent)
            return WEFT_FAIL(WEFT_ERROR_ARGUMENT,
                             "%s: the rank of mode %d is %" PRId64
                             ", but must be from 1 to its extent, %" PRId64,
                             fit->job.operation, mode, rank, extent);
        fit->model.factors[mode].columns = rank;
    }
    return WEFT_OK;
}

/* `subspace` says whether the rank may shrink. */
static weft_status set_factor(weft_fitting *fit, const weft_labelled *x, int mode,
                              weft_subspace *subspace)
{
    int mark = fit->job.taken;
    weft_factor *factor = &fit->model.factors[mode];
    subspace->rank = factor->columns;
    WEFT_TRY(weft_find_subspace(fit, x, mode, subspace));
    factor->columns = subspace->rank;
    if (!factor->data)
        WEFT_TRY(weft_model_allocate(&fit->job, &fit->model, mode));
    WEFT_TRY(weft_model_store(&fit->job, &fit->model, mode, subspace->vectors));
    fit->job.taken = mark;
    return WEFT_OK;
}

/* With orthonormal factors, the model has the norm of its core. */
static weft_status capture(const weft_fitting *fit, weft_captured *captured)
{
    double norm;
    WEFT_TRY(weft_iter_norm(fit->job.ctx, weft_labelled_iter(&fit->model.middle), &norm));
    norm *= fit->scale;
    *captured = (weft_captured){weft_share_of(fit, norm * norm), 1};
    return WEFT_OK;
}

/* The squared error is at most the sum of what the modes drop. Each may drop an equal part of what
 * the earlier ones have left. */
static weft_status truncate_modes(weft_fitting *fit, bool sequential, double max_error,
                                  bool announcing)
{
    weft_model *model = &fit->model;
    double allowed = pow(fmin(max_error, 1) * fit->norm * fit->scale, 2), dropped = 0;
    model->middle = fit->a;
    for (weft_mode_set left = all_modes(fit); left;) {
        int mode = weft_model_pick(model, left, false);
        weft_subspace subspace = {.may_shrink = max_error > 0,
                                  .allowance = (allowed - dropped) / __builtin_popcountll(left)};
        weft_labelled x = model->middle;
        WEFT_TRY(set_factor(fit, &x, mode, &subspace));
        if (sequential)
            WEFT_TRY(weft_model_project(&fit->job, model, &x, weft_only(mode), &model->middle));
        left &= ~weft_only(mode);
        dropped += fmax(subspace.dropped, 0);
        fit->report.error = fmin(sqrt(weft_share_of(fit, dropped)), 1);
        if (announcing && left)
            WEFT_TRY(weft_fitting_announce(fit));
    }
    if (sequential)
        return WEFT_OK;
    return weft_model_project(&fit->job, model, &fit->a, all_modes(fit), &model->middle);
}

static weft_status hosvd(weft_fitting *fit, bool sequential, const int64_t *ranks, double max_error,
                         const weft_decomp_options *options, const weft_model_slots *slots)
{
    const char *operation = fit->job.operation;
    WEFT_TRY(weft_fitting_open(fit, slots->a, options));
    fit->options.start = WEFT_DECOMP_SINGULAR;
    if (!(max_error >= 0))
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: max_error is %g, but must be 0 or more",
                         operation, max_error);
    if (!ranks && max_error == 0)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: needs ranks, or a max_error above 0", operation);
    WEFT_TRY(accept_ranks(fit, ranks));
    if (max_error == 0)
        WEFT_TRY(weft_slots_check(fit, slots));
    WEFT_TRY(weft_fitting_scan(fit));
    WEFT_TRY(truncate_modes(fit, sequential, max_error, true));
    if (max_error > 0)
        WEFT_TRY(weft_slots_check(fit, slots));

    weft_captured captured;
    WEFT_TRY(capture(fit, &captured));
    double share = fit->norm > 0 ? 1 - captured.share : 0;
    WEFT_TRY(weft_fitting_conclude(fit, share, weft_noise_of(fit, captured)));
    fit->report.converged = true;
    WEFT_TRY(weft_fitting_announce(fit));
    return weft_slots_fill(fit, slots);
}

weft_status weft_hosvd(const weft_context *ctx, const weft_tensor *a, const int64_t *ranks,
                       double max_error, const weft_decomp_options *options, weft_tensor **core,
                       weft_tensor **factors, weft_decomp_report *report)
{
    weft_fitting fit = {.job = {.operation = "hosvd", .ctx = ctx}};
    weft_model_slots slots = {a, core, factors};
    return weft_fitting_close(&fit, hosvd(&fit, false, ranks, max_error, options, &slots), report);
}

weft_status weft_st_hosvd(const weft_context *ctx, const weft_tensor *a, const int64_t *ranks,
                          double max_error, const weft_decomp_options *options, weft_tensor **core,
                          weft_tensor **factors, weft_decomp_report *report)
{
    weft_fitting fit = {.job = {.operation = "st_hosvd", .ctx = ctx}};
    weft_model_slots slots = {a, core, factors};
    return weft_fitting_close(&fit, hosvd(&fit, true, ranks, max_error, options, &slots), report);
}

static weft_price price(const weft_fitting *fit, weft_mode_set modes)
{
    const weft_model *model = &fit->model;
    weft_mode_set window = all_modes(fit) & ~modes;
    weft_price total = {0, 0};
    double size = weft_labelled_size(&fit->a);
    while (modes) {
        int mode = weft_model_pick(model, modes, false);
        modes &= ~weft_only(mode);
        double rank = (double)model->factors[mode].columns;
        total.work += size * (rank + WEFT_MOVE_WORK);
        size *= rank / (double)model->factors[mode].rows;
        total.elements += size;
    }
    for (int mode = 0; mode < model->order; mode++)
        if (weft_has(window, mode) && window != weft_only(mode))
            total.work += size * ((double)model->factors[mode].columns + WEFT_MOVE_WORK);
    return total;
}

static weft_status absorb(weft_fitting *fit, const weft_labelled *x, weft_mode_set modes,
                          weft_labelled *result)
{
    return weft_model_project(&fit->job, &fit->model, x, modes, result);
}

static weft_status update(weft_fitting *fit, void *state, const weft_labelled *x, int mode,
                          weft_captured *captured)
{
    (void)state;
    WEFT_TRY(set_factor(fit, x, mode, &(weft_subspace){0}));
    if (mode < fit->a.order - 1)
        return WEFT_OK;
    weft_labelled core = fit->model.middle, factor = weft_model_factor(&fit->model, mode);
    core.labels[mode] = WEFT_COLUMN;
    WEFT_TRY(weft_job_contract(&fit->job, x, &factor, &core));
    return capture(fit, captured);
}

static weft_status start_factors(weft_fitting *fit, weft_tensor *const *given)
{
    weft_model *model = &fit->model;
    if (fit->options.start == WEFT_DECOMP_SINGULAR)
        return truncate_modes(fit, true, 0, false);
    for (int mode = 1; mode < model->order; mode++) {
        int mark = fit->job.taken;
        double *columns;
        const weft_factor *factor = &model->factors[mode];
        WEFT_TRY(weft_model_allocate(&fit->job, model, mode));
        WEFT_TRY(weft_job_doubles(&fit->job, factor->rows, factor->columns, &columns));
        WEFT_TRY(weft_fitting_start(
            fit, mode, fit->options.start == WEFT_DECOMP_GIVEN ? given[mode] : NULL, columns));
        WEFT_TRY(weft_model_store(&fit->job, model, mode, columns));
        fit->job.taken = mark;
    }
    return WEFT_OK;
}

static weft_status iterate(weft_fitting *fit, const int64_t *ranks,
                           const weft_decomp_options *options, const weft_model_slots *slots)
{
    static const weft_method method = {price, absorb, update};
    WEFT_TRY(weft_fitting_open(fit, slots->a, options));
    WEFT_TRY(weft_require("tucker", "ranks", ranks));
    WEFT_TRY(accept_ranks(fit, ranks));
    WEFT_TRY(weft_slots_check(fit, slots));
    WEFT_TRY(weft_fitting_scan(fit));
    weft_labelled core = fit->a;
    for (int mode = 0; mode < core.order; mode++)
        core.extents[mode] = ranks[mode];
    WEFT_TRY(weft_job_place(&fit->job, &core));

    int mark = fit->job.taken;
    WEFT_TRY(start_factors(fit, slots->factors));
    fit->job.taken = mark;
    fit->model.middle = core;
    WEFT_TRY(weft_run_sweeps(fit, &method, NULL));
    return weft_slots_fill(fit, slots);
}

weft_status weft_tucker(const weft_context *ctx, const weft_tensor *a, const int64_t *ranks,
                        const weft_decomp_options *options, weft_tensor **core,
                        weft_tensor **factors, weft_decomp_report *report)
{
    weft_fitting fit = {.job = {.operation = "tucker", .ctx = ctx}};
    weft_model_slots slots = {a, core, factors};
    return weft_fitting_close(&fit, iterate(&fit, ranks, options, &slots), report);
}
