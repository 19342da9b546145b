/* The higher-order power method.
 *
 * It works on vectors of its own and copies them out at the end, so a failure changes nothing. They
 * hold the conjugates of the u[m], which is what every product needs. */
#include "base/arithmetic.h"
#include "base/dtype.h"
#include "base/error.h"
#include "base/scalar.h"
#include "contract/contract.h"
#include "elementwise/operands.h"
#include "iter/check.h"
#include "iter/overlap.h"
#include "products/chain.h"
#include "products/intermediates.h"

#include <float.h>
#include <math.h>
#include <string.h>
#include <weft/hopm.h>
#include <weft/iter_algorithms.h>
#include <weft/iter_pointwise.h>

enum { DEFAULT_SWEEPS = 500 };

/* A singular vector that takes longer stands out too little to matter as a start. */
enum { MOST_START_STEPS = 100 };

/* So few sweeps are steps from a known start, not a search for an optimum. */
enum { PLAIN_SWEEPS = 10 };

static const char operation[] = "hopm";
static const int64_t unit_stride = 1;

typedef struct method {
    const weft_context *ctx;
    weft_iter a;
    bool single;
    weft_hopm_options options;
    weft_iter outputs[WEFT_MAX_ORDER];
    weft_iter conjugates[WEFT_MAX_ORDER];
    char *candidate, *aside; /* each has room for the longest vector */
    char *remainder;         /* room for A without one of its modes */
} method;

static double fine_tolerance(const method *work)
{
    return work->single ? 1e-6 : 1e-12;
}

static weft_iter vector_at(const method *work, void *data, int mode)
{
    return (weft_iter){data, work->a.dtype, 1, &work->a.extents[mode], &unit_stride, 0};
}

/* Scales elements without gaps to norm 1, unless they are all zero. They are taken as real numbers,
 * since a complex division costs more and rounds more. */
static weft_status normalise(const method *work, const char *source, weft_iter dense, double *norm)
{
    bool is_complex = weft_dtype_kind(dense.dtype) == WEFT_KIND_COMPLEX;
    int64_t count = weft_count_elements(&dense) * (is_complex ? 2 : 1);
    weft_iter parts = {dense.data, work->single ? WEFT_F32 : WEFT_F64, 1, &count, &unit_stride, 0};
    WEFT_TRY(weft_iter_norm(work->ctx, parts, norm));
    if (!(*norm <= (work->single ? FLT_MAX : DBL_MAX)))
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT,
                         "%s: %s holds a NaN or an infinity, or its norm overflows %s", operation,
                         source, weft_dtype_name(dense.dtype));
    return *norm > 0 ? weft_iter_divide_scalar(work->ctx, parts, weft_real(*norm), parts) : WEFT_OK;
}

/* Makes the candidate u[mode]. One of norm 0 has no direction, so the old vector stays. */
static weft_status adopt_candidate(const method *work, const char *source, int mode, double *norm)
{
    weft_iter candidate = vector_at(work, work->candidate, mode);
    WEFT_TRY(normalise(work, source, candidate, norm));
    return *norm > 0 ? weft_iter_conjugate(work->ctx, candidate, work->conjugates[mode]) : WEFT_OK;
}

/* Entries from `least` to 1 more without a pattern: ones or a ramp are orthogonal to many real
 * vectors. */
static weft_status start_anywhere(const method *work, int mode, double least)
{
    uint64_t state = (uint64_t)mode;
    int64_t size = weft_element_bytes(&work->a);
    for (int64_t i = 0; i < work->a.extents[mode]; i++) {
        state = state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
        weft_element element;
        weft_scalar entry = weft_real(least + (double)(state >> 11) * 0x1p-53);
        WEFT_TRY(weft_scalar_convert(operation, "the start", entry, work->a.dtype, &element));
        memcpy(work->candidate + i * size, &element, (size_t)size);
    }
    double norm;
    return adopt_candidate(work, "the start", mode, &norm);
}

static weft_status start_from_given(const method *work, int mode)
{
    weft_entry_name name = weft_name_entry("vectors", mode);
    double norm;
    WEFT_TRY(
        weft_iter_copy(work->ctx, work->outputs[mode], vector_at(work, work->candidate, mode)));
    WEFT_TRY(adopt_candidate(work, name.text, mode, &norm));
    if (norm == 0)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: %s is zero, which is no start", operation,
                         name.text);
    return WEFT_OK;
}

/* A times the conjugate of one vector. */
typedef struct reduced {
    weft_chain chain;
    int64_t strides[WEFT_MAX_ORDER];
    weft_iter iter;
} reduced;

static weft_status reduce(const method *work, int mode, reduced *rest)
{
    rest->chain = (weft_chain){.operation = operation, .kind = WEFT_VECTORS, .a = work->a};
    WEFT_TRY(weft_chain_one(&rest->chain, work->conjugates[mode], mode));
    rest->iter =
        weft_intermediate_like(&work->a, &rest->chain.result, work->remainder, rest->strides);
    return weft_chain_run(work->ctx, &rest->chain, weft_one, weft_zero, rest->iter);
}

/* Power iteration on the unfolding U, as U (U' u): the Gram matrix U U' would square the scale of
 * A, and for a long mode be larger than A. */
static weft_status apply_unfolding(const method *work, int mode, int steps)
{
    int labels[WEFT_MAX_ORDER];
    for (int other = 0; other < work->a.order; other++)
        labels[other] = other;
    weft_operand candidate = {vector_at(work, work->candidate, mode), &labels[mode], false};
    double sigma = 0;
    for (int step = 0; step < steps; step++) {
        reduced rest;
        double before = sigma;
        WEFT_TRY(reduce(work, mode, &rest));
        WEFT_TRY(normalise(work, "A", rest.iter, &sigma));
        weft_operand inputs[] = {{work->a, labels, false},
                                 {rest.iter, rest.chain.result.labels, true}};
        WEFT_TRY(
            weft_contract(operation, work->ctx, weft_int(1), 2, inputs, weft_int(0), candidate));
        WEFT_TRY(adopt_candidate(work, "A", mode, &sigma));
        if (sigma - before <= fine_tolerance(work) * sigma)
            break;
    }
    return WEFT_OK;
}

/* A singular vector has every symmetry of A, and so would all sweeps that start from it. So it is
 * turned a little towards a vector without a pattern, in which one step has left what A has most
 * of.
 */
static weft_status start_from_singular(const method *work, int mode)
{
    static const double tilt = 0.1;
    weft_iter vector = work->conjugates[mode], aside = vector_at(work, work->aside, mode);
    WEFT_TRY(apply_unfolding(work, mode, MOST_START_STEPS));
    if (work->options.tolerance == 0 && work->options.sweeps <= PLAIN_SWEEPS)
        return WEFT_OK;
    WEFT_TRY(weft_iter_copy(work->ctx, vector, aside));
    WEFT_TRY(start_anywhere(work, mode, -0.5));
    WEFT_TRY(apply_unfolding(work, mode, 1));
    WEFT_TRY(weft_iter_multiply_scalar(work->ctx, vector, weft_real(tilt), vector));
    WEFT_TRY(weft_iter_add(work->ctx, vector, aside, vector));
    double norm;
    return normalise(work, "the start", vector, &norm);
}

/* Whether A is ever reduced along this mode alone. For extent 1 that would only copy it. */
static bool is_reduced(const method *work, int mode)
{
    bool in_sweeps = mode == work->a.order - 1;
    return mode > 0 && work->a.extents[mode] > 1 &&
           (in_sweeps || work->options.start == WEFT_HOPM_SINGULAR);
}

static weft_status start(const method *work)
{
    for (int mode = 0; mode < work->a.order; mode++) {
        bool given = mode > 0 && work->options.start == WEFT_HOPM_GIVEN;
        WEFT_TRY(given ? start_from_given(work, mode) : start_anywhere(work, mode, 1));
        if (!given && is_reduced(work, mode))
            WEFT_TRY(start_from_singular(work, mode));
    }
    return WEFT_OK;
}

/* `source` is A, or A reduced along its last mode. */
static weft_status update(const method *work, weft_iter source, int mode, double *lambda)
{
    weft_chain chain = {.operation = operation, .kind = WEFT_VECTORS, .a = source};
    WEFT_TRY(weft_chain_except(&chain, source.order, work->conjugates, mode));
    WEFT_TRY(weft_chain_run(work->ctx, &chain, weft_one, weft_zero,
                            vector_at(work, work->candidate, mode)));
    return adopt_candidate(work, "A", mode, lambda);
}

/* The last vector changes last, so its product with A serves all the others, and a sweep reads A
 * twice whatever the order. */
static weft_status sweep(const method *work, double *lambda)
{
    int last = work->a.order - 1;
    reduced rest;
    rest.iter = work->a;
    if (is_reduced(work, last))
        WEFT_TRY(reduce(work, last, &rest));
    for (int mode = 0; mode < last; mode++)
        WEFT_TRY(update(work, rest.iter, mode, lambda));
    return update(work, work->a, last, lambda);
}

static weft_status iterate(const method *work, weft_hopm_report *report)
{
    weft_hopm_report state = {0, 0, false};
    double tolerance = work->options.tolerance;
    WEFT_TRY(start(work));
    for (; state.sweeps < work->options.sweeps && !state.converged; state.sweeps++) {
        double before = state.lambda;
        WEFT_TRY(sweep(work, &state.lambda));
        state.converged = state.sweeps > 0 && tolerance > 0 &&
                          fabs(state.lambda - before) <= tolerance * state.lambda;
    }
    for (int mode = 0; mode < work->a.order; mode++)
        WEFT_TRY(weft_iter_conjugate(work->ctx, work->conjugates[mode], work->outputs[mode]));
    *report = state;
    return WEFT_OK;
}

/* Any vectors fit an empty tensor, whose other extents can be vast. These cost the least. */
static weft_status fit_empty(const weft_context *ctx, const method *work, weft_hopm_report *report)
{
    for (int mode = 0; mode < work->a.order; mode++) {
        weft_iter first = work->outputs[mode];
        first.order = 0;
        WEFT_TRY(weft_iter_fill(ctx, weft_int(0), work->outputs[mode]));
        if (work->a.extents[mode] > 0)
            WEFT_TRY(weft_iter_fill(ctx, weft_int(1), first));
    }
    *report = (weft_hopm_report){.converged = true};
    return WEFT_OK;
}

static weft_status accept_options(method *work, const weft_hopm_options *options)
{
    weft_hopm_options chosen = options ? *options : (weft_hopm_options){WEFT_HOPM_SINGULAR, 0, 0};
    if (chosen.start != WEFT_HOPM_SINGULAR && chosen.start != WEFT_HOPM_GIVEN)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: %d is no weft_hopm_start", operation,
                         (int)chosen.start);
    if (chosen.sweeps < 0 || !(chosen.tolerance >= 0))
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT,
                         "%s: sweeps is %d and tolerance is %g, but both must be 0 or more",
                         operation, chosen.sweeps, chosen.tolerance);
    if (chosen.sweeps == 0 && chosen.tolerance == 0)
        chosen.tolerance = fine_tolerance(work);
    if (chosen.sweeps == 0)
        chosen.sweeps = DEFAULT_SWEEPS;
    work->options = chosen;
    return WEFT_OK;
}

static weft_status accept_operands(method *work, const weft_iter *vectors)
{
    const weft_iter *a = &work->a;
    WEFT_TRY(weft_check_input(operation, "A", a));
    if (weft_dtype_kind(a->dtype) != WEFT_KIND_REAL &&
        weft_dtype_kind(a->dtype) != WEFT_KIND_COMPLEX)
        return WEFT_FAIL(WEFT_ERROR_TYPE, "%s: A is %s, but a floating type is needed", operation,
                         weft_dtype_name(a->dtype));
    if (a->order == 0)
        return WEFT_FAIL(WEFT_ERROR_SHAPE, "%s: A has order 0, and so no vectors", operation);
    WEFT_TRY(weft_require(operation, "vectors", vectors));
    for (int mode = 0; mode < a->order; mode++) {
        weft_entry_name name = weft_name_entry("vectors", mode);
        work->outputs[mode] = vectors[mode];
        WEFT_TRY(weft_accept_vector(operation, name.text, &work->outputs[mode], a, mode));
        WEFT_TRY(weft_check_same_type(operation, a, name.text, &vectors[mode]));
        WEFT_TRY(weft_check_distinct(operation, name.text, &vectors[mode]));
        for (int other = 0; other < mode; other++)
            if (weft_overlap(&vectors[other], &vectors[mode]))
                return WEFT_FAIL(WEFT_ERROR_OVERLAP, "%s: %s overlaps vectors[%d]", operation,
                                 name.text, other);
    }
    return WEFT_OK;
}

/* Hands out the next `elements` of the workspace, which is NULL while it is only being measured. */
static char *take(const method *work, char *memory, size_t *used, int64_t elements)
{
    char *part = memory ? memory + *used : NULL;
    *used += (size_t)weft_round_up(weft_max(elements, 1) * weft_element_bytes(&work->a), WEFT_LINE);
    return part;
}

static size_t lay_out(method *work, char *memory)
{
    size_t used = 0;
    int64_t longest = 0, remainder = 0;
    for (int mode = 0; mode < work->a.order; mode++) {
        int64_t extent = work->a.extents[mode];
        work->conjugates[mode] = vector_at(work, take(work, memory, &used, extent), mode);
        longest = weft_max(longest, extent);
        if (is_reduced(work, mode))
            remainder = weft_max(remainder, weft_count_elements(&work->a) / extent);
    }
    work->candidate = take(work, memory, &used, longest);
    work->aside = take(work, memory, &used, longest);
    work->remainder = take(work, memory, &used, remainder);
    return used;
}

weft_status weft_iter_hopm(const weft_context *ctx, weft_iter a, const weft_hopm_options *options,
                           const weft_iter *vectors, weft_hopm_report *report)
{
    weft_intermediates held;
    method work = {.ctx = &held.rest, .a = a, .single = a.dtype == WEFT_F32 || a.dtype == WEFT_C64};
    WEFT_TRY(accept_operands(&work, vectors));
    WEFT_TRY(accept_options(&work, options));
    WEFT_TRY(weft_require(operation, "report", report));
    if (weft_count_elements(&a) == 0)
        return fit_empty(ctx, &work, report);
    WEFT_TRY(weft_intermediates_acquire(operation, ctx, lay_out(&work, NULL), &held));
    lay_out(&work, held.workspace.memory);
    return weft_intermediates_release(&held, iterate(&work, report));
}
