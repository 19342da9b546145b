/* The tensor train, by TT-SVD. What is left of the tensor keeps all its modes: the one that was
 * split off last holds the bond, and those before it have extent 1. */
#include "base/arithmetic.h"
#include "decomp/results.h"
#include "decomp/subspace.h"
#include "decomp/sweeps.h"

#include <math.h>
#include <weft/iter_algorithms.h>

static weft_status accept_ranks(const weft_fitting *fit, const int64_t *ranks, double max_error)
{
    WEFT_TRY(weft_check_max_error(&fit->job, max_error));
    if (!ranks && max_error == 0)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "tt: needs ranks, or a max_error above 0");
    for (int bond = 0; ranks && bond < fit->a.order - 1; bond++)
        if (ranks[bond] < 1)
            return WEFT_FAIL(WEFT_ERROR_ARGUMENT,
                             "tt: the rank after mode %d is %" PRId64 ", but must be 1 or more",
                             bond, ranks[bond]);
    return WEFT_OK;
}

/* Sets the core of a mode, and replaces `rest` by its product with that. */
static weft_status split_off(weft_fitting *fit, int mode, weft_subspace *subspace,
                             weft_labelled *rest)
{
    weft_job *job = &fit->job;
    weft_factor *factor = &fit->model.factors[mode];
    const weft_mode_set rows = weft_only(mode) | (mode > 0 ? weft_only(mode - 1) : 0);
    factor->bond = mode > 0 ? rest->extents[mode - 1] : 1;
    const int64_t height = factor->bond * factor->rows;
    subspace->rank =
        weft_min(weft_min(subspace->rank, height), (int64_t)weft_labelled_size(rest) / height);
    int mark = job->taken;
    WEFT_TRY(weft_find_subspace(fit, rest, rows, subspace));
    factor->columns = subspace->rank;
    WEFT_TRY(weft_model_allocate(job, &fit->model, mode));
    WEFT_TRY(weft_model_store(job, &fit->model, mode, subspace->vectors));
    job->taken = mark;

    weft_labelled before = *rest, core = weft_model_core(&fit->model, mode);
    core.conjugate = true;
    if (mode > 0) {
        before.labels[mode - 1] = WEFT_BOND;
        rest->extents[mode - 1] = 1;
    }
    rest->extents[mode] = subspace->rank;
    rest->labels[mode] = WEFT_COLUMN;
    WEFT_TRY(weft_job_place(job, rest));
    WEFT_TRY(weft_job_contract(job, &before, &core, rest));
    rest->labels[mode] = mode;
    if (mode > 0)
        weft_job_drop_previous(job);
    return WEFT_OK;
}

static weft_status keep_last(weft_fitting *fit, const weft_labelled *rest)
{
    const int last = fit->a.order - 1;
    weft_factor *factor = &fit->model.factors[last];
    factor->bond = rest->extents[last - 1];
    factor->columns = 1;
    WEFT_TRY(weft_model_allocate(&fit->job, &fit->model, last));
    weft_labelled core = weft_model_core(&fit->model, last), source = core;
    source.data = rest->data;
    source.strides[0] = rest->strides[last - 1];
    source.strides[1] = rest->strides[last];
    return weft_iter_copy(fit->job.ctx, weft_labelled_iter(&source), weft_labelled_iter(&core));
}

/* The parts that the steps drop are orthogonal, so their squares add up to that of the error. Each
 * may drop an equal part of what the earlier ones have left. */
static weft_status decompose(weft_fitting *fit, const weft_tensor *a, const int64_t *ranks,
                             double max_error, const weft_decomp_options *options,
                             weft_tensor **cores)
{
    WEFT_TRY(weft_fitting_open(fit, a, options, NULL));
    WEFT_TRY(accept_ranks(fit, ranks, max_error));
    WEFT_TRY(weft_require("tt", "cores", cores));
    WEFT_TRY(weft_fitting_scan(fit));
    const int order = fit->a.order;
    double allowed = pow(fmin(max_error, 1) * fit->norm * fit->scale, 2), dropped = 0;
    weft_labelled rest = fit->a;
    for (int mode = 0; mode < order - 1; mode++) {
        weft_subspace subspace = {.rank = ranks ? ranks[mode] : INT64_MAX,
                                  .may_shrink = max_error > 0,
                                  .allowance = (allowed - dropped) / (order - 1 - mode)};
        WEFT_TRY(split_off(fit, mode, &subspace, &rest));
        dropped += fmax(subspace.dropped, 0);
        fit->report.error = fmin(sqrt(weft_share_of(fit, dropped)), 1);
        if (mode < order - 2)
            WEFT_TRY(weft_fitting_announce(fit));
    }
    WEFT_TRY(keep_last(fit, &rest));
    double norm;
    WEFT_TRY(weft_iter_norm(fit->job.ctx, weft_labelled_iter(&rest), &norm));
    weft_captured captured = {weft_share_of(fit, pow(norm * fit->scale, 2)), order};
    WEFT_TRY(weft_fitting_conclude(fit, fit->norm > 0 ? 1 - captured.share : 0,
                                   weft_noise_of(fit, captured)));
    fit->report.converged = true;
    WEFT_TRY(weft_fitting_announce(fit));
    return weft_slots_fill(fit, &(weft_model_slots){a, NULL, cores});
}

weft_status weft_tt(const weft_context *ctx, const weft_tensor *a, const int64_t *ranks,
                    double max_error, const weft_decomp_options *options, weft_tensor **cores,
                    weft_decomp_report *report)
{
    weft_fitting fit = {.job = {.operation = "tt", .ctx = ctx}, .model.kind = WEFT_TRAIN};
    return weft_fitting_close(&fit, decompose(&fit, a, ranks, max_error, options, cores), report);
}
