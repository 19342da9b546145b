/* The built-in functions of an element. */
#include "elementwise/apply.h"

#include "elementwise/convert.h"
#include "elementwise/map.h"
#include "kernels/elementwise/functions.h"

#include <complex.h>
#include <math.h>
#include <string.h>

typedef float _Complex c64_number;
typedef double _Complex c128_number;

static const struct {
    const char *name;
    int parameters, kinds;
    c64_number (*c64)(c64_number);
    c128_number (*c128)(c128_number);
} functions[] = {
    [WEFT_SQRT] = {"sqrt", 0, WEFT_NUMERIC, csqrtf, csqrt},
    [WEFT_EXP] = {"exp", 0, WEFT_NUMERIC, cexpf, cexp},
    [WEFT_LOG] = {"log", 0, WEFT_NUMERIC, clogf, clog},
    [WEFT_SIN] = {"sin", 0, WEFT_NUMERIC, csinf, csin},
    [WEFT_COS] = {"cos", 0, WEFT_NUMERIC, ccosf, ccos},
    [WEFT_TANH] = {"tanh", 0, WEFT_NUMERIC, ctanhf, ctanh},
    [WEFT_POW] = {"pow", 1, WEFT_ARITHMETIC, NULL, NULL},
    [WEFT_CLIP] = {"clip", 2, WEFT_ORDERED, NULL, NULL},
};

/* What an element takes, for the choice of a team. */
enum { REAL_NANOSECONDS = 1, COMPLEX_NANOSECONDS = 20 };

typedef struct application {
    weft_function function;
    weft_isa isa;
    weft_dtype from, to;
    weft_factors parameters;
    weft_map_leaf *leaf;
    uint64_t exponent;        /* the magnitude of a whole one */
    bool inverts;             /* and whether it is negative */
    const weft_element *ones; /* a batch of them, for an exponent of 0 or less */
} application;

static void apply_leaf(void *argument, const weft_segment *segment)
{
    const application *job = argument;
    bool converts = job->from != job->to;
    if (converts)
        weft_convert(job->isa, job->from, segment->data[1], segment->count, job->to,
                     segment->data[0]);
    job->leaf(segment->data[0], segment->data[!converts], NULL, segment->count, &job->parameters);
}

/* C leaves a power of zero open. NumPy has 0 if the exponent's real part is positive. */
#define DEFINE_COMPLEX(name, power)                                                                \
    static void apply_##name(void *argument, const weft_segment *segment)                          \
    {                                                                                              \
        const application *job = argument;                                                         \
        name##_number exponent, *result = (void *)segment->data[0];                                \
        const name##_number *x = (void *)segment->data[1];                                         \
        memcpy(&exponent, &job->parameters.alpha, sizeof exponent);                                \
        for (int64_t i = 0; i < segment->count; i++)                                               \
            result[i] = job->function != WEFT_POW          ? functions[job->function].name(x[i])   \
                        : x[i] == 0 && creal(exponent) > 0 ? 0                                     \
                                                           : power(x[i], exponent);                \
    }
DEFINE_COMPLEX(c64, cpowf)
DEFINE_COMPLEX(c128, cpow)

/* By squaring, from the highest bit of the exponent down. */
static void apply_whole_power(void *argument, const weft_segment *segment)
{
    const application *job = argument;
    const weft_typed_leaves *leaves = weft_leaves_for(job->isa, job->to);
    weft_map_leaf *multiply = leaves->map[WEFT_MAP_MULTIPLY];
    int64_t size = (int64_t)weft_dtype_size(job->to);
    for (int64_t done = 0; done < segment->count; done += WEFT_BATCH) {
        int64_t length = weft_min(WEFT_BATCH, segment->count - done);
        weft_element batch[WEFT_BATCH];
        void *result = segment->data[0] + done * size;
        const void *x = segment->data[1] + done * size, *power = job->exponent ? x : job->ones;
        for (int bit = 62 - __builtin_clzll(job->exponent | 1); bit >= 0; bit--) {
            /* The result may be x, so only the last product goes there. */
            void *next = bit == 0 ? result : batch;
            bool odd = job->exponent >> bit & 1;
            multiply(odd ? batch : next, power, power, length, NULL);
            if (odd)
                multiply(next, batch, x, length, NULL);
            power = next;
        }
        if (job->inverts)
            leaves->map[WEFT_MAP_DIVIDE](result, job->ones, power, length, NULL);
        else if (power != result)
            memcpy(result, power, (size_t)(length * size));
    }
}

/* Products serve for integers, for the real powers that they round well, and as in NumPy for
 * complex powers below 100. The power 0.5 of a real number is its root, as there. */
static weft_status choose_power(application *job, bool *whole)
{
    weft_scalar exponent = weft_scalar_load(job->to, &job->parameters.alpha);
    if (exponent.dtype == WEFT_I64 && exponent.as.i64 < 0)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT,
                         "pow: A is %s, so the exponent cannot be %" PRId64 "; convert A with copy",
                         weft_dtype_name(job->to), exponent.as.i64);
    double real = exponent.as.c128[0];
    if (exponent.dtype == WEFT_I64 || exponent.dtype == WEFT_U64) {
        *whole = true;
        job->exponent = exponent.as.u64;
        return WEFT_OK;
    }
    *whole = real == floor(real) &&
             (exponent.dtype == WEFT_F64 ? real >= -1 && real <= 4
                                         : fabs(real) < 100 && exponent.as.c128[1] == 0);
    job->exponent = *whole ? (uint64_t)fabs(real) : 0;
    job->inverts = real < 0;
    if (exponent.dtype == WEFT_F64 && real == 0.5)
        job->function = WEFT_SQRT;
    return WEFT_OK;
}

/* An infinity is no bound at all, also for integers, which cannot hold it. */
static weft_scalar as_bound(weft_scalar bound, double infinity, weft_dtype dtype)
{
    const int unused = 64 - 8 * (int)weft_dtype_size(dtype);
    if (bound.dtype != WEFT_F64 || bound.as.f64 != infinity)
        return bound;
    switch (weft_dtype_kind(dtype)) {
    case WEFT_KIND_SIGNED:
        return weft_int(infinity > 0 ? INT64_MAX >> unused : -(INT64_MAX >> unused) - 1);
    case WEFT_KIND_UNSIGNED:
        return weft_uint(infinity > 0 ? UINT64_MAX >> unused : 0);
    case WEFT_KIND_BOOL:
        return weft_int(infinity > 0);
    default:
        return bound;
    }
}

static weft_status take_parameters(application *job, int count, const weft_scalar *parameters)
{
    const char *operation = functions[job->function].name;
    int wanted = functions[job->function].parameters;
    if (count != wanted)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: the count of parameters is %d, but must be %d",
                         operation, count, wanted);
    if (count == 0)
        return WEFT_OK;
    WEFT_TRY(weft_require(operation, "parameters", parameters));
    if (count == 1)
        return weft_scalar_convert(operation, "the exponent", parameters[0], job->to,
                                   &job->parameters.alpha);
    WEFT_TRY(weft_scalar_convert(operation, "the lower bound",
                                 as_bound(parameters[0], -INFINITY, job->to), job->to,
                                 &job->parameters.alpha));
    return weft_scalar_convert(operation, "the upper bound",
                               as_bound(parameters[1], INFINITY, job->to), job->to,
                               &job->parameters.beta);
}

weft_status weft_iter_apply(const weft_context *ctx, weft_iter a, weft_function function, int count,
                            const weft_scalar *parameters, weft_iter output)
{
    if ((unsigned)function > WEFT_CLIP)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "apply: %d is no function", (int)function);
    const char *operation = functions[function].name;
    WEFT_TRY(weft_check_operands(operation, &a, NULL, &output));
    WEFT_TRY(weft_check_kind(operation, "A", &a, functions[function].kinds));
    WEFT_TRY(weft_check_result_type(operation, &output, weft_applied_dtype(function, a.dtype)));
    application job = {
        .function = function, .isa = weft_context_isa(ctx), .from = a.dtype, .to = output.dtype};
    bool whole = false;
    WEFT_TRY(take_parameters(&job, count, parameters));
    if (function == WEFT_POW)
        WEFT_TRY(choose_power(&job, &whole));

    weft_traversal traversal = weft_map_traversal(NULL, &a, NULL, &output);
    traversal.argument = &job;
    traversal.function = apply_leaf;
    weft_element ones[WEFT_BATCH];
    if (whole) {
        job.ones = ones;
        if (job.exponent == 0 || job.inverts)
            WEFT_TRY(weft_iter_fill(
                ctx, weft_one,
                (weft_iter){ones, job.to, 1, (int64_t[]){WEFT_BATCH}, (int64_t[]){1}, 0}));
        traversal.function = apply_whole_power;
    } else if (function == WEFT_CLIP) {
        job.leaf = weft_leaves(ctx, a.dtype)->map[WEFT_MAP_CLIP];
    } else if (weft_dtype_kind(a.dtype) == WEFT_KIND_COMPLEX) {
        traversal.function = a.dtype == WEFT_C64 ? apply_c64 : apply_c128;
        traversal.nanoseconds = COMPLEX_NANOSECONDS;
    } else {
        const weft_functions *leaves = weft_functions_for(job.isa);
        job.leaf = (job.to == WEFT_F32 ? leaves->f32 : leaves->f64)[job.function];
        traversal.nanoseconds = REAL_NANOSECONDS;
    }
    return weft_run_map(operation, ctx, traversal);
}
