#include "decomp/fitting.h"

#include "decomp/lapack.h"

#include <math.h>
#include <weft/iter_algorithms.h>

enum { DEFAULT_SWEEPS = 500 };

/* Norms within 2^300 of 1 can be squared twice in double. The scale must be finite itself. */
enum { SAFE_EXPONENT = 300, LEAST_EXPONENT = -1000 };

weft_status weft_check_real(const char *operation, const char *name, const weft_tensor *tensor)
{
    WEFT_TRY(weft_require(operation, name, tensor));
    weft_dtype dtype = weft_tensor_dtype(tensor);
    if (dtype == WEFT_F32 || dtype == WEFT_F64)
        return WEFT_OK;
    return WEFT_FAIL(WEFT_ERROR_TYPE, "%s: %s is %s, but must be float32 or float64", operation,
                     name, weft_dtype_name(dtype));
}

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
    if (options->sweeps == 0 && options->tolerance == 0)
        options->tolerance = fit->a.dtype == WEFT_F32 ? 1e-6 : 1e-8;
    if (options->sweeps == 0)
        options->sweeps = DEFAULT_SWEEPS;
    return WEFT_OK;
}

weft_status weft_fitting_open(weft_fitting *fit, const weft_tensor *a,
                              const weft_decomp_options *options)
{
    const char *operation = fit->job.operation;
    WEFT_TRY(weft_check_real(operation, "A", a));
    fit->a = weft_labelled_of(weft_tensor_iter(a));
    if (fit->a.order < 2)
        return WEFT_FAIL(WEFT_ERROR_SHAPE, "%s: A has order %d, but needs 2 modes or more",
                         operation, fit->a.order);
    for (int mode = 0; mode < fit->a.order; mode++) {
        if (fit->a.extents[mode] == 0)
            return WEFT_FAIL(WEFT_ERROR_SHAPE, "%s: A is empty: mode %d has extent 0", operation,
                             mode);
        fit->model.factors[mode].rows = fit->a.extents[mode];
    }
    fit->model.dtype = fit->a.dtype;
    fit->model.order = fit->a.order;
    WEFT_TRY(accept_options(fit, options));
    return weft_lapack_prepare(&fit->job);
}

static double number_at(const void *element, weft_dtype dtype)
{
    return dtype == WEFT_F32 ? *(const float *)element : *(const double *)element;
}

static bool is_not_finite(const void *element, void *dtype)
{
    return !isfinite(number_at(element, *(weft_dtype *)dtype));
}

/* Says why a norm is out of range. */
static weft_status refuse_values(const weft_job *job, const char *name, weft_iter x)
{
    bool found;
    int64_t index[WEFT_MAX_ORDER], offset = 0;
    WEFT_TRY(weft_iter_find_if(job->ctx, x, is_not_finite, &x.dtype, WEFT_PARALLEL, &found, index));
    if (!found)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: the norm of %s overflows %s", job->operation,
                         name, weft_dtype_name(x.dtype));
    char place[WEFT_MAX_ORDER * 24] = "";
    for (int mode = 0, used = 0; mode < x.order; mode++) {
        offset += index[mode] * x.strides[mode];
        used += snprintf(place + used, sizeof place - (size_t)used, "%s%" PRId64, mode ? ", " : "",
                         index[mode]);
    }
    double value = number_at((char *)x.data + offset * (int64_t)weft_dtype_size(x.dtype), x.dtype);
    return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: %s holds %s at (%s), but must be finite",
                     job->operation, name, isnan(value) ? "a NaN" : "an infinity", place);
}

static weft_status finite_norm(const weft_job *job, const char *name, weft_iter x, double *norm)
{
    WEFT_TRY(weft_iter_norm(job->ctx, x, norm));
    return *norm <= weft_largest_of(x.dtype) ? WEFT_OK : refuse_values(job, name, x);
}

static double scale_for(double norm)
{
    int exponent;
    (void)frexp(norm, &exponent);
    return ldexp(1, exponent < LEAST_EXPONENT ? -LEAST_EXPONENT : -exponent);
}

weft_status weft_fitting_scan(weft_fitting *fit)
{
    WEFT_TRY(finite_norm(&fit->job, "A", weft_labelled_iter(&fit->a), &fit->norm));
    fit->scale = scale_for(fit->norm);
    if (fabs(log2(fit->scale)) < SAFE_EXPONENT)
        fit->scale = 1;
    return WEFT_OK;
}

/* The finaliser of SplitMix64. */
static uint64_t scramble(uint64_t bits)
{
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return bits ^ bits >> 31;
}

/* Odd multiples of 2^-52, so never 0. */
static void draw(uint64_t seed, int mode, int64_t count, double *numbers)
{
    uint64_t state = scramble(scramble(seed) + (uint64_t)mode);
    for (int64_t at = 0; at < count; at++) {
        state += UINT64_C(0x9e3779b97f4a7c15);
        numbers[at] = (double)(scramble(state) >> 11 | 1) * 0x1p-52 - 1;
    }
}

weft_status weft_fitting_start(weft_fitting *fit, int mode, const weft_tensor *given,
                               double *columns)
{
    const weft_factor *factor = &fit->model.factors[mode];
    int64_t count = factor->rows * factor->columns;
    if (!given) {
        draw(fit->options.seed, mode, count, columns);
        return WEFT_OK;
    }
    char name[32];
    (void)snprintf(name, sizeof name, "factors[%d]", mode);
    double norm;
    WEFT_TRY(finite_norm(&fit->job, name, weft_tensor_iter(given), &norm));
    weft_labelled copy = weft_labelled_matrix(columns, 0, factor->rows, 1, factor->columns);
    WEFT_TRY(weft_iter_copy(fit->job.ctx, weft_tensor_iter(given), weft_labelled_iter(&copy)));
    double scale = scale_for(norm);
    for (int64_t at = 0; at < count; at++)
        columns[at] *= scale;
    return WEFT_OK;
}

weft_status weft_fitting_measure(weft_fitting *fit)
{
    double distance;
    WEFT_TRY(weft_model_distance(&fit->job, &fit->model, &fit->a, &distance));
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

weft_status weft_fitting_close(weft_fitting *fit, weft_status status, weft_decomp_report *report)
{
    fit->report.fit = 1 - fit->report.error;
    if (status == WEFT_OK && report)
        *report = fit->report;
    return weft_job_end(&fit->job, status);
}
