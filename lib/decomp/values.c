#include "decomp/values.h"

#include <math.h>
#include <weft/iter_algorithms.h>

weft_status weft_accept_type(weft_job *job, const char *name, const weft_tensor *tensor,
                             bool must_be_real)
{
    WEFT_TRY(weft_require(job->operation, name, tensor));
    weft_dtype dtype = weft_tensor_dtype(tensor);
    job->is_complex = weft_is_complex(dtype);
    if (dtype == WEFT_F32 || dtype == WEFT_F64 || (job->is_complex && !must_be_real))
        return WEFT_OK;
    return WEFT_FAIL(WEFT_ERROR_TYPE, "%s: %s is %s, but must be %s", job->operation, name,
                     weft_dtype_name(dtype),
                     must_be_real ? "float32 or float64"
                                  : "float32, float64, complex64 or complex128");
}

weft_status weft_check_modes_and_size(const weft_job *job, const weft_labelled *a, int fewest_modes)
{
    if (a->order < fewest_modes)
        return WEFT_FAIL(WEFT_ERROR_SHAPE, "%s: A has order %d, but needs %d modes or more",
                         job->operation, a->order, fewest_modes);
    for (int mode = 0; mode < a->order; mode++)
        if (a->extents[mode] == 0)
            return WEFT_FAIL(WEFT_ERROR_SHAPE, "%s: A is empty: mode %d has extent 0",
                             job->operation, mode);
    return WEFT_OK;
}

weft_status weft_check_norm(const weft_job *job, const char *name, weft_dtype dtype, double norm)
{
    if (norm <= weft_largest_of(dtype))
        return WEFT_OK;
    return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: the norm of %s overflows %s", job->operation, name,
                     weft_dtype_name(dtype));
}

static double part_of(const void *element, weft_dtype dtype, int part)
{
    part &= weft_is_complex(dtype);
    return weft_is_single(dtype) ? ((const float *)element)[part] : ((const double *)element)[part];
}

static bool is_not_finite(const void *element, void *user)
{
    weft_dtype dtype = *(weft_dtype *)user;
    return !isfinite(part_of(element, dtype, 0)) || !isfinite(part_of(element, dtype, 1));
}

weft_status weft_finite_norm(const weft_job *job, const char *name, weft_iter x,
                             const int64_t *origin, const char *hint, double *norm)
{
    bool found = false;
    int64_t index[WEFT_MAX_ORDER], offset = 0;
    WEFT_TRY(weft_iter_norm(job->ctx, x, norm));
    if (!isfinite(*norm))
        WEFT_TRY(
            weft_iter_find_if(job->ctx, x, is_not_finite, &x.dtype, WEFT_PARALLEL, &found, index));
    if (!found)
        return weft_check_norm(job, name, x.dtype, *norm);
    char place[WEFT_MAX_ORDER * 24] = "";
    for (int mode = 0, used = 0; mode < x.order; mode++) {
        offset += index[mode] * x.strides[mode];
        used += snprintf(place + used, sizeof place - (size_t)used, "%s%" PRId64, mode ? ", " : "",
                         index[mode] + (origin ? origin[mode] : 0));
    }
    const char *element = (char *)x.data + offset * (int64_t)weft_dtype_size(x.dtype);
    bool is_nan = isunordered(part_of(element, x.dtype, 0), part_of(element, x.dtype, 1));
    return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: %s holds %s at (%s), but must be finite%s",
                     job->operation, name, is_nan ? "a NaN" : "an infinity", place,
                     is_nan ? hint : "");
}

weft_status weft_check_max_error(const weft_job *job, double max_error)
{
    if (max_error >= 0)
        return WEFT_OK;
    return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: max_error is %g, but must be 0 or more",
                     job->operation, max_error);
}
