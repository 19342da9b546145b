/* Whether two operands are equal within a tolerance. */
#include "elementwise/convert.h"
#include "elementwise/match.h"
#include "elementwise/operands.h"
#include "elementwise/traversal.h"
#include "kernels/elementwise/functions.h"

#include <math.h>

typedef struct comparison {
    weft_isa isa;
    weft_dtype dtype;
    double relative, absolute;
    _Atomic int64_t bound; /* 0 once a pair is not close, which ends the traversal */
} comparison;

/* The plain formula is several times as fast, where it can neither overflow nor underflow. */
static double magnitude(double real, double imaginary)
{
    double square = real * real + imaginary * imaginary;
    return square > 0x1p-900 && square < 0x1p900 ? sqrt(square) : hypot(real, imaginary);
}

static bool pairs_are_close(const double *a, const double *b, int64_t count, double relative,
                            double absolute)
{
    for (int64_t i = 0; i < count; i++, a += 2, b += 2) {
        if (a[0] == b[0] && a[1] == b[1])
            continue;
        double allowed = absolute + relative * magnitude(b[0], b[1]);
        if (!isfinite(b[0]) || !isfinite(b[1]) || !(magnitude(a[0] - b[0], a[1] - b[1]) <= allowed))
            return false;
    }
    return true;
}

static void compare_segment(void *argument, const weft_segment *segment)
{
    comparison *job = argument;
    weft_dtype wide = weft_dtype_kind(job->dtype) == WEFT_KIND_COMPLEX ? WEFT_C128 : WEFT_F64;
    for (int64_t done = 0; done < segment->count; done += WEFT_BATCH) {
        int64_t length = weft_min(WEFT_BATCH, segment->count - done);
        double batches[2][2 * WEFT_BATCH];
        const double *numbers[2];
        for (int i = 0; i < 2; i++) {
            const void *elements = segment->data[i] + done * (int64_t)weft_dtype_size(job->dtype);
            numbers[i] = job->dtype == wide ? elements : batches[i];
            if (job->dtype != wide)
                weft_convert(job->isa, job->dtype, elements, length, wide, batches[i]);
        }
        if (!(wide == WEFT_F64 ? weft_functions_for(job->isa)->are_close : pairs_are_close)(
                numbers[0], numbers[1], length, job->relative, job->absolute))
            job->bound = 0;
    }
}

weft_status weft_iter_allclose(const weft_context *ctx, weft_iter a, weft_iter b, double relative,
                               double absolute, bool *answer)
{
    WEFT_TRY(weft_check_operands("allclose", &a, &b, NULL));
    WEFT_TRY(weft_check_kind("allclose", "A", &a, WEFT_NUMERIC));
    WEFT_TRY(weft_check_same_type("allclose", &a, "B", &b));
    WEFT_TRY(weft_require("allclose", "the result", answer));
    if (!(relative >= 0 && absolute >= 0))
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT,
                         "allclose: the tolerances are %g and %g, but must be 0 or more", relative,
                         absolute);
    comparison job = {weft_context_isa(ctx), a.dtype, relative, absolute, WEFT_NOWHERE};
    weft_run_traversal(ctx, &(weft_traversal){.count = 2,
                                              .operands = {a, b},
                                              .function = compare_segment,
                                              .argument = &job,
                                              .bound = &job.bound});
    *answer = job.bound == WEFT_NOWHERE;
    return WEFT_OK;
}
