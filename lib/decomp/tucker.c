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

/* x, which has all the modes, times the adjoint factors of some. */
static weft_status project(weft_fitting *fit, const weft_labelled *x, weft_mode_set modes,
                           weft_labelled *result)
{
    weft_job *job = &fit->job;
    const weft_model *model = &fit->model;
    *result = *x;
    while (modes) {
        int mode = weft_model_pick(model, modes, false);
        modes &= ~weft_only(mode);
        weft_labelled before = *result, factor = weft_model_factor(model, mode);
        result->labels[mode] = WEFT_COLUMN;
        result->extents[mode] = factor.extents[1];
        WEFT_TRY(weft_job_place(job, result));
        factor.conjugate = true;
        WEFT_TRY(weft_gaps_contract(job, &fit->gaps, 1, &before, &factor, result));
        result->labels[mode] = mode;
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
    WEFT_TRY(weft_find_subspace(fit, x, weft_only(mode), subspace));
    factor->columns = subspace->rank;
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
    if (fit->gaps.present)
        WEFT_TRY(weft_check_norm(&fit->job, "the core", fit->a.dtype, norm));
    norm *= fit->scale;
    *captured = (weft_captured){weft_share_of(fit, norm * norm), 1};
    return WEFT_OK;
}

/* The squared error is at most the sum of what the modes drop. Each may drop an equal part of what
 * the earlier ones have left. For a start, the vectors are tilted. */
static weft_status truncate_modes(weft_fitting *fit, bool sequential, double max_error,
                                  bool is_start)
{
    const double tilt = is_start && weft_seeks_optimum(fit) ? 0.1 : 0;
    weft_model *model = &fit->model;
    double allowed = pow(fmin(max_error, 1) * fit->norm * fit->scale, 2), dropped = 0;
    model->middle = fit->a;
    for (weft_mode_set left = all_modes(fit); left;) {
        int mode = weft_model_pick(model, left, false);
        weft_subspace subspace = {.may_shrink = max_error > 0,
                                  .allowance = (allowed - dropped) / __builtin_popcountll(left),
                                  .tilt = tilt};
        weft_labelled x = model->middle;
        WEFT_TRY(set_factor(fit, &x, mode, &subspace));
        if (sequential)
            WEFT_TRY(project(fit, &x, weft_only(mode), &model->middle));
        left &= ~weft_only(mode);
        dropped += fmax(subspace.dropped, 0);
        fit->report.error = fmin(sqrt(weft_share_of(fit, dropped)), 1);
        if (!is_start && left)
            WEFT_TRY(weft_fitting_announce(fit));
    }
    if (sequential)
        return WEFT_OK;
    return project(fit, &fit->a, all_modes(fit), &model->middle);
}

static weft_status hosvd(weft_fitting *fit, bool sequential, const int64_t *ranks, double max_error,
                         const weft_decomp_options *options, const weft_model_slots *slots)
{
    const char *operation = fit->job.operation;
    WEFT_TRY(weft_fitting_open(fit, slots->a, options, NULL));
    fit->options.start = WEFT_DECOMP_SINGULAR;
    WEFT_TRY(weft_check_max_error(&fit->job, max_error));
    if (!ranks && max_error == 0)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: needs ranks, or a max_error above 0", operation);
    WEFT_TRY(accept_ranks(fit, ranks));
    if (max_error == 0)
        WEFT_TRY(weft_slots_check(fit, slots));
    WEFT_TRY(weft_fitting_scan(fit));
    WEFT_TRY(truncate_modes(fit, sequential, max_error, false));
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

static weft_status update(weft_fitting *fit, void *state, const weft_labelled *x, int mode,
                          weft_captured *captured)
{
    (void)state;
    weft_labelled old = weft_model_factor(&fit->model, mode);
    WEFT_TRY(set_factor(fit, x, mode, &(weft_subspace){.guess = old.data ? &old : NULL}));
    if (mode < fit->a.order - 1)
        return WEFT_OK;
    weft_labelled core = fit->model.middle, factor = weft_model_factor(&fit->model, mode);
    core.labels[mode] = WEFT_COLUMN;
    factor.conjugate = true;
    WEFT_TRY(weft_job_contract(&fit->job, x, &factor, &core));
    return capture(fit, captured);
}

static weft_status start_factors(weft_fitting *fit, weft_tensor *const *given)
{
    weft_model *model = &fit->model;
    if (fit->options.start == WEFT_DECOMP_SINGULAR)
        return truncate_modes(fit, true, 0, true);
    for (int mode = 1; mode < model->order; mode++) {
        int mark = fit->job.taken;
        double *columns;
        const weft_factor *factor = &model->factors[mode];
        WEFT_TRY(weft_model_allocate(&fit->job, model, mode));
        WEFT_TRY(weft_job_matrix(&fit->job, factor->rows, factor->columns, &columns));
        WEFT_TRY(weft_fitting_start(
            fit, mode, fit->options.start == WEFT_DECOMP_GIVEN ? given[mode] : NULL, columns));
        WEFT_TRY(weft_model_store(&fit->job, model, mode, columns));
        fit->job.taken = mark;
    }
    return WEFT_OK;
}

static weft_status fit_once(weft_fitting *fit, void *given)
{
    static const weft_method method = {.price = price, .absorb = project, .update = update};
    weft_labelled core = fit->model.middle;
    int mark = fit->job.taken;
    WEFT_TRY(start_factors(fit, given));
    fit->job.taken = mark;
    fit->model.middle = core;
    return weft_run_sweeps(fit, &method, NULL);
}

static weft_status iterate(weft_fitting *fit, const int64_t *ranks, const weft_model_slots *slots)
{
    if (fit->settings.all_nonnegative || fit->settings.nonnegative)
        return WEFT_FAIL(WEFT_ERROR_UNSUPPORTED,
                         "tucker: its factors are orthonormal, so only CP's can be non-negative");
    WEFT_TRY(weft_require("tucker", "ranks", ranks));
    WEFT_TRY(accept_ranks(fit, ranks));
    WEFT_TRY(weft_slots_check(fit, slots));
    WEFT_TRY(weft_fitting_scan(fit));
    weft_labelled *core = &fit->model.middle;
    *core = fit->a;
    for (int mode = 0; mode < core->order; mode++)
        core->extents[mode] = ranks[mode];
    WEFT_TRY(weft_job_place(&fit->job, core));
    WEFT_TRY(weft_slots_resume(fit, slots));
    WEFT_TRY(weft_fitting_repeat(fit, fit_once, slots->factors));
    return weft_slots_fill(fit, slots);
}

weft_status weft_tucker_with(const weft_context *ctx, const weft_tensor *a, const int64_t *ranks,
                             const weft_decomp_options *options,
                             const weft_decomp_settings *settings, weft_tensor **core,
                             weft_tensor **factors, weft_decomp_report *report)
{
    weft_fitting fit = {.job = {.operation = "tucker", .ctx = ctx}};
    weft_status status = weft_fitting_open(&fit, a, options, settings);
    if (status == WEFT_OK)
        status = iterate(&fit, ranks, &(weft_model_slots){a, core, factors});
    return weft_fitting_close(&fit, status, report);
}

weft_status weft_tucker(const weft_context *ctx, const weft_tensor *a, const int64_t *ranks,
                        const weft_decomp_options *options, weft_tensor **core,
                        weft_tensor **factors, weft_decomp_report *report)
{
    return weft_tucker_with(ctx, a, ranks, options, NULL, core, factors, report);
}
