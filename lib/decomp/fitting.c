#include "decomp/fitting.h"

#include "decomp/lapack.h"

#include <math.h>
#include <weft/iter_algorithms.h>

enum { DEFAULT_SWEEPS = 500 };

/* Norms within 2^300 of 1 can be squared twice in double. The scale must be finite itself. */
enum { SAFE_EXPONENT = 300, LEAST_EXPONENT = -1000 };

static weft_status accept_options(weft_fitting *fit, const weft_decomp_options *given)
{
    const char *operation = fit->job.operation;
    weft_decomp_options *options = &fit->options;
    if (given)
        *options = *given;
    if ((unsigned)options->start > WEFT_DECOMP_GIVEN)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: %d is no kind of start", operation,
                         (int)options->start);
    if (options->sweeps < 0)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: sweeps is %d, but must be 0 or more", operation,
                         options->sweeps);
    if (!(options->tolerance >= 0))
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: the tolerance is %g, but must be 0 or more",
                         operation, options->tolerance);
    fit->default_limits = options->sweeps == 0 && options->tolerance == 0;
    if (fit->default_limits)
        options->tolerance = weft_is_single(fit->a.dtype) ? 1e-6 : 1e-8;
    if (options->sweeps == 0)
        options->sweeps = DEFAULT_SWEEPS;
    return WEFT_OK;
}

weft_status weft_fitting_open(weft_fitting *fit, const weft_tensor *a,
                              const weft_decomp_options *options,
                              const weft_decomp_settings *settings)
{
    WEFT_TRY(weft_accept_type(&fit->job, "A", a, fit->model.kind == WEFT_CP));
    fit->a = weft_labelled_of(weft_tensor_iter(a));
    WEFT_TRY(weft_check_modes_and_size(&fit->job, &fit->a, 2));
    for (int mode = 0; mode < fit->a.order; mode++)
        fit->model.factors[mode].rows = fit->a.extents[mode];
    if (settings)
        fit->settings = *settings;
    fit->model.dtype = fit->a.dtype;
    fit->model.order = fit->a.order;
    WEFT_TRY(accept_options(fit, options));
    return weft_lapack_prepare(&fit->job);
}

static double scale_for(double norm)
{
    int exponent;
    (void)frexp(norm, &exponent);
    return ldexp(1, exponent < LEAST_EXPONENT ? -LEAST_EXPONENT : -exponent);
}

weft_status weft_fitting_scan(weft_fitting *fit)
{
    const char *hint = fit->model.kind == WEFT_TRAIN
                           ? ""
                           : "; if it marks a gap, see --missing or weft_decomp_set_missing, "
                             "for a fit of given ranks";
    if (fit->settings.skips_nan || fit->settings.mask)
        WEFT_TRY(weft_gaps_open(&fit->job, &fit->settings, &fit->a, &fit->gaps, &fit->norm));
    else
        WEFT_TRY(
            weft_finite_norm(&fit->job, "A", weft_labelled_iter(&fit->a), NULL, hint, &fit->norm));
    fit->scale = scale_for(fit->norm);
    if (fabs(log2(fit->scale)) < SAFE_EXPONENT)
        fit->scale = 1;
    return WEFT_OK;
}

weft_status weft_fitting_start(weft_fitting *fit, int mode, const weft_tensor *given,
                               double *columns)
{
    const weft_factor *factor = &fit->model.factors[mode];
    int64_t count = factor->rows * factor->columns * weft_parts(&fit->job);
    if (!given) {
        weft_draw(fit->options.seed, (uint64_t)mode, count, columns);
        return WEFT_OK;
    }
    char name[32];
    (void)snprintf(name, sizeof name, "factors[%d]", mode);
    double norm;
    WEFT_TRY(weft_finite_norm(&fit->job, name, weft_tensor_iter(given), NULL, "", &norm));
    weft_labelled copy = weft_wide_matrix(&fit->job, columns, 0, factor->rows, 1, factor->columns);
    WEFT_TRY(weft_iter_copy(fit->job.ctx, weft_tensor_iter(given), weft_labelled_iter(&copy)));
    weft_scale(count, columns, scale_for(norm));
    return WEFT_OK;
}

weft_status weft_fitting_measure(weft_fitting *fit)
{
    double distance;
    WEFT_TRY(fit->gaps.present ? weft_gaps_adopt(&fit->job, &fit->gaps, &fit->model, &distance)
                               : weft_model_distance(&fit->job, &fit->model, &fit->a, &distance));
    fit->report.error = fit->norm > 0 ? distance / fit->norm : 0;
    return WEFT_OK;
}

weft_status weft_fitting_conclude(weft_fitting *fit, double share, double noise)
{
    /* The estimate stands if it has six good digits. */
    if (noise > 1e-6 * share)
        return weft_fitting_measure(fit);
    fit->report.error = sqrt(share);
    return WEFT_OK;
}

weft_status weft_fitting_announce(weft_fitting *fit)
{
    fit->report.fit = 1 - fit->report.error;
    if (!fit->options.progress || fit->options.progress(&fit->report, fit->options.user))
        return WEFT_OK;
    return WEFT_FAIL(WEFT_ERROR_CANCELLED, "%s: cancelled by the callback after %d sweeps",
                     fit->job.operation, fit->report.sweeps);
}

weft_status weft_fitting_repeat(weft_fitting *fit, weft_status (*once)(weft_fitting *, void *),
                                void *state)
{
    const int mark = fit->job.taken;
    WEFT_TRY(once(fit, state));
    if (fit->settings.more_starts == 0)
        return WEFT_OK;
    weft_model best = {0};
    weft_decomp_report report = {.error = INFINITY};
    for (int left = fit->settings.more_starts;; left--) {
        if (fit->report.error < report.error || !best.middle.data) {
            WEFT_TRY(weft_model_assign(&fit->job, &fit->model, &best));
            report = fit->report;
        }
        if (left == 0)
            break;
        fit->job.taken = mark;
        fit->options.start = WEFT_DECOMP_RANDOM;
        fit->options.seed++;
        fit->report = (weft_decomp_report){0};
        WEFT_TRY(weft_gaps_forget(&fit->job, &fit->gaps));
        WEFT_TRY(once(fit, state));
    }
    fit->model = best;
    fit->report = report;
    return WEFT_OK;
}

weft_status weft_fitting_close(weft_fitting *fit, weft_status status, weft_decomp_report *report)
{
    fit->report.fit = 1 - fit->report.error;
    if (status == WEFT_OK && report)
        *report = fit->report;
    return weft_job_end(&fit->job, status);
}
